/*
 * This module works out where the lens is focused on each frame, from the points that the user picked in
 * the picture.
 */
#pragma once

#include "engine/movers/find.h"

typedef enum {
    SS_FOCUS_FOLLOWS, /* one point at a time, pulling from each to the next between their frames */
    SS_FOCUS_PLANE,
    SS_FOCUS_CURVED,
} SsFocusShape;

typedef struct {
    SsFocusShape shape;
    int length; /* of a pull, in frames; 0 for all the time since the point before */
    float ease; /* 0 for an even pace, and 1 for a gentle start and end */
} SsPull;

/* On a frame, for points that have these values and are reached on these frames, in any order. */
float ss_pull_value(SsPull pull, const int *arrivals, const float *values, int count, int frame);

/* Where a frame of the footage sees one of the picks, which follows a mover if it lies on one. */
SsSighting ss_pick_seen_from(SsWork *work, const SsCast *cast, int number, int frame);
/* Whether it is in the frame's shot, or on a mover that carries on into that. */
bool ss_pick_counts(SsWork *work, const SsCast *cast, int pick, int frame);

/* With no pick that counts, it is the largest mover, or else the middle of the shot's middle frame. */
SsFocus ss_focus_through(SsWork *work, const SsCast *cast, int frame, SsPull pull);
