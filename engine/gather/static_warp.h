/*
 * This module warps other frames onto a target frame so that the static scene lines up, while anything that
 * moves stays where it was at the time. It also finds the colour that several such views agree on.
 */
#pragma once

#include "engine/motion/align.h"

/* Start with the members above the gap, and go outwards in time on one side. */
typedef struct {
    const SsSource *frames;
    int target;
    const SsImage *depth;       /* the target's, of any size */
    const SsImage *target_mask; /* what must not be matched; may be NULL */
    const SsImage *wanted;      /* the pixels to warp; NULL for all */
    guint64 key;           /* tells its depth and masks from others of the frames; each warp changes it */
    const SsImage *nearby; /* of any size: where the finer levels are matched; NULL for everywhere */

    SsArea area; /* that is warped, which `wanted` must hold; empty for all */

    SsImage *residual, *tone;
    SsImage *broad; /* the residual on the coarsest level, which covers the whole picture */
    SsArea seen;    /* of the last source: all that a warp reads */
    SsPoint shift;
    int last_source;
} SsStaticAligner;

void ss_static_aligner_clear(SsStaticAligner *aligner);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsStaticAligner, ss_static_aligner_clear)

/* A picture whose alpha tells how well the source sees each pixel. `source_mask` may be NULL.
 * NULL also where tracking is too weak to relate the two. */
SsImage *ss_static_aligner_warp(SsWork *work, SsStaticAligner *aligner, int source,
                                const SsImage *source_mask);

/* The first half of that. False if the two cannot be related, and on failure. */
bool ss_static_aligner_move_to(SsWork *work, SsStaticAligner *aligner, int source,
                               const SsImage *source_mask);

/* What to warp in the second half: the source's frame, or a stand-in for it. All but the picture may be NULL.
 */
typedef struct {
    const SsImage *picture, *depth, *mask;
    const SsImage *nudge; /* flow to add, on nodes like the residual's */
    SsImage *alpha;       /* gets the picture's own alpha, warped */
} SsWarpInput;

SsImage *ss_static_aligner_resample(SsWork *work, const SsStaticAligner *aligner, SsWarpInput input);

/* Warped pictures, gathered for SsConsensus. Starts zeroed. */
typedef struct {
    SsConsensus job;
    SsImage *held[SS_CONSENSUS_VIEWS];
    int sources[SS_CONSENSUS_VIEWS];
} SsViews;

void ss_views_clear(SsViews *views);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsViews, ss_views_clear)
/* Takes the picture over. Drops it if the list is full. */
void ss_views_add(SsViews *views, int source, SsImage *warped, float vote, float weight);
SsImage *ss_views_consensus(SsViews *views, SsDevice *device, SsSize size, SsArea area);

/* Tells the work's provenance what each view added to the consensus. */
void ss_views_note(SsWork *work, const SsViews *views, const SsImage *consensus);
