/*
 * Depth is slow to find, so this module keeps it in the analysis cache on disk from one run to the next.
 */
#pragma once

#include "engine/frames/source.h"

/* Fills `image` if one of its size was saved. */
bool ss_depth_cache_load(SsWork *work, const char *kind, int frame, SsImage *image);
/* Saves nothing if the work has failed or was cancelled. */
void ss_depth_cache_save(SsWork *work, const char *kind, int frame, const SsImage *image);
