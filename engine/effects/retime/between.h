/*
 * This module makes the picture of a moment between two frames.
 */
#pragma once

#include "engine/effects/retime/moments.h"

/* The pictures of `shown` move as `frames` do. `fronts` has a mask or NULL for each of the two frames: what
 * lies before the rest. `lost` gets the share of the picture whose motion could not be followed. */
SsImage *ss_picture_between(SsWork *work, const SsSource *frames, const SsSource *shown, SsMoments moments,
                            SsImage *const fronts[2], bool has_alpha, float *lost);
