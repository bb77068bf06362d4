/*
 * A plane sweep finds one frame's depth. It tries a ladder of distances against neighbouring frames, and
 * keeps for each pixel the one at which they agree.
 */
#pragma once

#include "engine/frames/source.h"

/* The size that `best` works at. Edges are put back in place when the map is enlarged. */
#define SS_SWEEP_PIXELS 104000

SsLadder ss_sweep_ladder(const SsSolvedFrame frame, int rungs);
SsImage *ss_sweep_best(SsWork *work, const SsSource *footage, int frame);
/* At full size, with no smoothing. */
SsImage *ss_sweep_as_the_paper(SsWork *work, const SsSource *footage, int frame);

typedef struct {
    int spacing;
    float loyalty;
} SsSmoothingPass;

/* See SsDepthSmooth. `picture` has the depth's size. */
SsImage *ss_depth_smoothed(SsImage *depth, const SsImage *picture, SsLadder ladder,
                           const SsSmoothingPass *passes, size_t count);
