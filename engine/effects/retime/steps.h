/*
 * A step is where each cell of a frame lies in the next frame or the one before, with sharp edges, and also
 * for small things that move far. A cell is two pixels of the matching level wide.
 */
#pragma once

#include "engine/frames/source.h"

/* It has SS_STEP_LAYERS. `direction` is 1 or -1. */
SsImage *ss_step_from(SsWork *work, const SsSource *frames, int frame, int direction);
void ss_step_prefetch(SsWork *work, const SsSource *frames, int frame, int direction);
