/*
 * This module works out where the lens is focused on each frame, from the points that the user picked in
 * the picture.
 */
#pragma once

#include "engine/movers/picks.h"

typedef enum {
    SS_FOCUS_FOLLOWS, /* one point at a time, pulling from each to the next between their frames */
    SS_FOCUS_PLANE,
    SS_FOCUS_CURVED,
} SsFocusShape;

/* Where a frame sees one of the picks, which follows a mover if it lies on one. */
SsSighting ss_pick_seen_from(SsWork *work, const SsSource *input, const SsPicks *picks, SsPick pick,
                             int frame);

/* Picks in other shots do not count. With none left, it is the largest mover, or else the middle of the
 * shot's middle frame. */
SsFocus ss_focus_through(SsWork *work, const SsSource *input, int frame, const SsPicks *picks,
                         SsFocusShape shape);
