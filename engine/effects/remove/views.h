/*
 * This module gathers what other frames saw behind one frame's hole. It goes outwards in time, and warps only
 * the frames that show something still wanted.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/effects/remove/params.h"
#include "engine/gather/static_warp.h"

/* The frame whose hole is being filled. */
typedef struct {
    const SsStage *stage;
    int frame;
    SsImage *hole, *depth;
    SsImage *original;           /* holds at least the hole's area, as `wanted` does exactly */
    SsImage *wanted;             /* the hole and a ring round it, where the seam is measured */
    SsImage *nearby;             /* small: the surroundings that steer the alignment */
    SsBounds bounds;             /* of `wanted` */
    SsStaticAligner aligners[2]; /* for earlier and later frames */
} SsTarget;

/* False on failure. The bounds are empty if there is no hole. */
bool ss_target_init(SsTarget *target, SsWork *work, const SsStage *stage, int frame);
void ss_target_clear(SsTarget *target);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsTarget, ss_target_clear)

/* What the window's frames agree on where `needed`, of any size, is above 0; as SsConsensus leaves it. A
 * frame is left out unless it helps with more than the share `least` of that. */
SsImage *ss_target_gather(SsWork *work, SsTarget *target, SsWindow window, SsImage *needed, float least);
