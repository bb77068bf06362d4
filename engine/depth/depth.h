/*
 * This module gives each frame of the footage its depth map, from the user's files or by our own stereo. A
 * depth map has the layers SS_DEPTH_INVERSE and SS_DEPTH_CONFIDENCE, and may be smaller than its picture.
 */
#pragma once

#include "engine/frames/source.h"

/* The clip's own pictures, with that depth. */
SsSource ss_source_of_footage(const SsScene *scene);

/* As imported, or else as found. The cameras must be known. */
SsImage *ss_depth_of_footage(SsWork *work, int frame);

/* By the scene's depth method, through both caches. */
SsImage *ss_depth_as_found(SsWork *work, int frame);
