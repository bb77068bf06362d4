/* One frame's depth from the frames round it. */
#pragma once

#include "engine/scene/stage.h"

/* The size that `best` works at. Edges are put back in place when the map is enlarged. */
#define SS_SWEEP_PIXELS 104000

SsLadder ss_sweep_ladder(const SsSolvedFrame *frame, int rungs);
SsImage *ss_sweep_best(SsWork *work, const SsStage *footage, int frame);
/* At full size, with no smoothing. */
SsImage *ss_sweep_as_the_paper(SsWork *work, const SsStage *footage, int frame);

typedef struct {
    int spacing;
    float loyalty;
} SsSmoothingPass;

/* See SsDepthSmooth. `picture` has the depth's size. */
SsImage *ss_depth_smoothed(SsImage *depth, const SsImage *picture, SsLadder ladder,
                           const SsSmoothingPass *passes, size_t count);
