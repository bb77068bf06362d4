/*
 * Optical flow is held as a grid of displacements. These are the steps that find it on one pyramid level:
 * predict it from cameras and depth, match patches, then smooth.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct {
    const SsSource *frames;
    int target, source, level;
    SsPoint shift;         /* what the cameras are known to miss, in the source's pixels */
    bool is_blurred;       /* its patches are vague, so neighbours count for more */
    bool is_first_guess;   /* a finer level will search again, so it needs little smoothing */
    const SsImage *wanted; /* as in SsFlowSearch; may be NULL */

    SsArea area; /* of the target, in which flow is wanted; empty for all of it */
} SsFramePair;

SsViewPair ss_frame_pair_views(SsWork *work, SsFramePair pair);
guint64 ss_frame_pair_hash(SsFramePair pair, guint64 seed);

/* The finest level that is worth matching on. */
int ss_matching_level(const SsSource *frames);
/* The brightness, halved so many times. */
SsImage *ss_brightness_level(SsWork *work, const SsSource *frames, int frame, int level);
void ss_level_prefetch(SsWork *work, const SsSource *frames, int frame);
void ss_levels_retire(SsWork *work, const SsSource *frames, int frame);

SsImage *ss_flow_grid_new(SsDevice *device, SsFramePair pair, int layers);
SsFlow ss_flow_of(const SsImage *nodes, int level);

SsImage *ss_flow_grid_predict(SsWork *work, SsFramePair pair, const SsImage *target_depth);
/* See SsFlowSearch. */
SsImage *ss_flow_grid_match(SsWork *work, SsFramePair pair, const SsImage *predicted, const SsImage *guess,
                            int steps, int borrow);
SsImage *ss_flow_grid_relax(SsImage *matches, SsFramePair pair);
