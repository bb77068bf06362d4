/*
 * A network's depth is relative: it may be inverse, and each frame has its own scale and offset. This module
 * tells such depth from a sensor's, and fits each frame of it to the depth that we measured.
 */
#pragma once

#include "engine/exchange/depth_files.h"
#include "engine/frames/source.h"

typedef enum {
    SS_GIVEN_METRIC,
    SS_GIVEN_RELATIVE, /* larger is farther */
    SS_GIVEN_INVERSE,
} SsGivenDepth;

/* The frame must have a file. No values on failure. */
SsDepthMap ss_given_depth_read(SsWork *work, int frame);

/* From a few frames that have files. `measured` says whether our own depth is there to compare with. */
SsGivenDepth ss_given_depth_classify(SsWork *work, const int *frames, int count, bool measured);

/* The inverse depths that relative depth spans in a shot with no parallax. */
#define SS_RELATIVE_FARTHEST 0.02F
#define SS_RELATIVE_NEAREST 0.5F

/* A depth map for the frame, from the file of `source`. */
SsImage *ss_relative_depth(SsWork *work, int frame, int source, SsGivenDepth kind);
