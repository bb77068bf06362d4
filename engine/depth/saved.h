/* Depth images in the analysis cache on disk. */
#pragma once

#include "engine/scene/stage.h"

/* Fills `image` if one of its size was saved. */
bool ss_saved_depth_load(SsWork *work, const char *kind, int frame, SsImage *image);
/* Saves nothing if the work has failed or was cancelled. */
void ss_saved_depth_save(SsWork *work, const char *kind, int frame, const SsImage *image);
