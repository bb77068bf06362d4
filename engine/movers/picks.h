/*
 * A pick is a point that the user clicked on one frame, such as a focus point.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct {
    int frame;
    float place[2]; /* in the clip's pixels */
    int delay;      /* from that frame to the one on which the focus arrives */
} SsPick;

typedef struct {
    SsPick picks[SS_FOCUS_POINTS];
    int count;
} SsPicks;

static inline int ss_pick_arrival(SsPick pick)
{
    return pick.frame + pick.delay;
}

/* "FRAME:X,Y;FRAME:X,Y@ARRIVAL", or nothing. */
bool ss_picks_parse(const char *text, SsPicks *picks);

char *ss_picks_format(const SsPicks *picks);
