/*
 * A plate has lost its grain to averaging and resampling, or has grain that never changes. Either shows in a
 * moving picture, so fresh grain is laid over it. This module measures how much.
 */
#pragma once

#include "engine/frames/source.h"

/* The standard deviation, of 255, of the fine grain that changes from frame to frame. */
float ss_grain_sigma(SsWork *work, const SsSource *frames, int frame);
