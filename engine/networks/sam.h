/*
 * Segment Anything 2.1 (Ravi et al., 2024) outlines the thing that a box or some points indicate, and finds
 * it again on other frames from its memory of earlier outlines. It was trained on whole pictures, stretched
 * to 1024 pixels a side. We give it a close crop at a seventh of those pixels, and leave out its object
 * pointers, which changed no outline that we scored.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/work.h"
#include "engine/networks/safetensors.h"

/* Tokens along a crop's side. A multiple of 4; the cost grows with its square. */
#define SS_SAM_SIDE 24
#define SS_SAM_PIXELS (16 * SS_SAM_SIDE)
#define SS_SAM_TOKEN_COUNT (SS_SAM_SIDE * SS_SAM_SIDE)
#define SS_SAM_WIDTH 256
#define SS_SAM_MASKS 4
#define SS_SAM_MOST_POINTS 24
#define SS_SAM_MOST_MEMORIES 3

/* Every function gives NULL on failure. */

/* The images of a crop's features. */
enum { SS_SAM_TOKENS, SS_SAM_FINE, SS_SAM_FINEST };

/* `colours` is SS_SAM_PIXELS square, whatever the shape of its area. */
SsRecord *ss_sam_encode(SsWork *work, const SsWeights *weights, const SsGrid *colours);

/* The memory of a crop in which the thing covers this much of each pixel. */
SsImage *ss_sam_memorise(SsWork *work, const SsWeights *weights, const SsRecord *features,
                         const SsGrid *coverage);

/* A crop's tokens in the light of some memories: first that of the user's own frame, then the latest first.
 */
SsImage *ss_sam_recall(SsWork *work, const SsWeights *weights, const SsRecord *features,
                       SsImage *const *memories, int count);

/* Positions are in the picture. Any part may be left out. */
typedef struct {
    SsBounds box;
    int count;
    SsPoint points[SS_SAM_MOST_POINTS];
    bool is_inside[SS_SAM_MOST_POINTS];
    const SsImage *recalled;
} SsPrompt;

/* What it thinks of its own guesses. */
typedef struct {
    float quality[SS_SAM_MASKS]; /* from 0 to 1 */
    float presence;              /* a logit: whether the thing is in the crop at all */
} SsVerdict;

/* Logits over the crop's area, with a layer for each guess. The first is meant for a prompt that leaves no
 * doubt, and the others for a point or a memory. */
SsGrid *ss_sam_decode(SsWork *work, const SsWeights *weights, const SsRecord *features, SsBounds area,
                      const SsPrompt *prompt, SsVerdict *verdict);
