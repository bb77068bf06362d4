/*
 * This module fills a frame's hole from the plates of up to two other frames. Two plates that show the same
 * background never line up exactly, so each is nudged towards the other before they are mixed. The background
 * then glides from one to the next, and neither blurs nor jumps.
 */
#pragma once

#include "engine/effects/remove/views.h"

typedef struct {
    int count;
    int frames[2]; /* in order */
    SsImage *plates[2];
} SsPlatePair;

/* Changes `behind` and `origin` as SsUnderlayPlates does. */
void ss_plate_pair_underlay(SsWork *work, SsTarget *target, const SsPlatePair *pair, SsImage *behind,
                            SsImage *origin);

/* An area of a picture, as a plate in which nothing is invented. */
SsImage *ss_plate_of_picture(const SsImage *picture, SsArea area);
