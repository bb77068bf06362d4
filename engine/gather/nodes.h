/* The steps that a flow between two frames is found in, on one level of their pyramids. */
#pragma once

#include "engine/scene/stage.h"

typedef struct {
    const SsStage *stage;
    int target, source, level;
    SsPoint shift;   /* what the cameras are known to miss, in the source's pixels */
    bool is_blurred; /* its patches are vague, so neighbours count for more */
} SsFramePair;

SsViewPair ss_frame_pair_views(SsWork *work, SsFramePair pair);
guint64 ss_frame_pair_hash(SsFramePair pair, guint64 seed);

/* The finest level that is worth matching on. */
int ss_matching_level(const SsStage *stage);
void ss_level_prefetch(SsWork *work, const SsStage *stage, int frame);

SsImage *ss_nodes_new(SsDevice *device, SsFramePair pair, int layers);
SsFlow ss_flow_of(const SsImage *nodes, int level);

SsImage *ss_nodes_predict(SsWork *work, SsFramePair pair, const SsImage *target_depth);
/* See SsFlowSearch. */
SsImage *ss_nodes_match(SsWork *work, SsFramePair pair, const SsImage *predicted, const SsImage *guess,
                        int steps, int borrow);
SsImage *ss_nodes_relax(SsImage *matches, SsFramePair pair);
