/*
 * Segment Anything (Kirillov et al., 2023) outlines the thing that a box or some points indicate. It was
 * trained on pictures of 1024 pixels a side. We give it a small crop as if that were such a picture's corner,
 * which outlines as well and costs a tenth.
 */
#pragma once

#include "engine/networks/layers.h"

#define SS_SAM_PATCH 16
#define SS_SAM_MASKS 4
#define SS_SAM_MOST_POINTS 24

/* The size in pixels of a crop of this area with about so many patches. */
SsSize ss_sam_size_for(SsBounds area, int patches);

/* The slow half. `colours` has such a size. NULL on failure. */
SsImage *ss_sam_encode(SsWork *work, const SsWeights *weights, const SsGrid *colours);

/* Positions are in the picture. */
typedef struct {
    SsBounds box;
    int count;
    SsPoint points[SS_SAM_MOST_POINTS];
    bool is_inside[SS_SAM_MOST_POINTS];
} SsPrompt;

/* Logits over the crop, with a layer for each of its guesses, and how good it thinks each one is, from 0
 * to 1. NULL on failure. */
SsGrid *ss_sam_decode(SsWork *work, const SsWeights *weights, const SsImage *encoded, const SsGrid *colours,
                      const SsPrompt *prompt, float quality[SS_SAM_MASKS]);
