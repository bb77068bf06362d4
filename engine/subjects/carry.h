/*
 * This module carries an outline to nearby frames by optical flow. It predicts where the next key will be,
 * and fills the frames between two keys.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/shapes/outlines.h"

enum {
    SS_CARRIED_DISTANCE, /* inside the outline's edge, in pixels; negative outside */
    SS_CARRIED_MISMATCH, /* of colours, summed over the steps so far */
    SS_CARRIED_TRAVEL,   /* against the background, in pixels, likewise */
    SS_CARRIED_LAYERS
};

SsGrid *ss_carried_from_outline(const SsOutline *outline);
/* To the frame before or after. */
SsGrid *ss_carry_step(SsWork *work, const SsGrid *carried, int from, int to);
/* Step by step. */
SsGrid *ss_carry_outline(SsWork *work, const SsOutline *outline, int frame);

/* How far most of what it covers has travelled against the background. */
float ss_carried_travel(const SsGrid *carried);

/* What two outlines that were carried to one frame say together, as logits. `share` is the weight of the
 * second. `agreement` gets their overlap. */
SsGrid *ss_carried_blend(SsWork *work, const SsGrid *first, const SsGrid *second, float share,
                         float *agreement);
