/*
 * This module works out where the lens is focused on each frame, from the points that the user picked in
 * the picture.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct {
    int frame;
    float place[2]; /* in the clip's pixels */
} SsPick;

typedef struct {
    SsPick picks[SS_FOCUS_POINTS];
    int count;
} SsPicks;

/* "FRAME:X,Y;FRAME:X,Y", or nothing. */
bool ss_picks_parse(const char *text, SsPicks *picks);

char *ss_picks_format(const SsPicks *picks);

typedef enum {
    SS_FOCUS_FOLLOWS, /* one point at a time, pulling from each to the next between their frames */
    SS_FOCUS_PLANE,
    SS_FOCUS_CURVED,
} SsFocusShape;

/* Where a frame sees a picked point. */
SsSighting ss_pick_seen_from(SsWork *work, const SsSource *input, SsPick pick, int frame);

/* Picks in other shots do not count. With none left, it is the middle of the shot's middle frame. */
SsFocus ss_focus_through(SsWork *work, const SsSource *input, int frame, const SsPicks *picks,
                         SsFocusShape shape);
