/* Brings other frames' still world onto a frame. What moves is left where it was at the time. */
#pragma once

#include "engine/gather/align.h"

/* Start with the members above the gap, and go outwards in time on one side. */
typedef struct {
    const SsStage *stage;
    int target;
    const SsImage *depth;       /* the target's, of any size */
    const SsImage *target_mask; /* what must not be matched; may be NULL */
    const SsImage *wanted;      /* the pixels to warp; NULL for all */
    guint64 key;                /* tells its depth and masks from others of the stage; each warp changes it */

    SsImage *residual;
    SsPoint shift;
    int last_source;
} SsStillAligner;

void ss_still_aligner_clear(SsStillAligner *aligner);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsStillAligner, ss_still_aligner_clear)

/* A picture whose alpha tells how well the source sees each pixel. `source_mask` may be NULL.
 * NULL also where tracking is too weak to relate the two. */
SsImage *ss_still_aligner_warp(SsWork *work, SsStillAligner *aligner, int source, const SsImage *source_mask);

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
SsImage *ss_views_consensus(SsViews *views, SsDevice *device, SsSize size);

/* Tells the work's ledger what each view added to the consensus. */
void ss_views_note(SsWork *work, const SsViews *views, const SsImage *consensus);
