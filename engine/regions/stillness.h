/*
 * This module tells whether a region stays in one place in the scene, or travels through it.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/region.h"

/* The answer holds for the whole of this frame's shot. True on failure. */
bool ss_region_stands_still(SsWork *work, const SsSource *input, const SsRegion *region, int frame);
