/*
 * A pick is a point that the user clicked on one frame, such as a focus point.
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
