/*
 * This module turns regions of any kind into a mask for each frame, and composites pictures through such
 * masks.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/region.h"

/* One region, before it is grown, feathered or inverted. */
SsImage *ss_region_draw(SsWork *work, const SsSource *input, const SsRegion *region, int frame);
/* The same, holding only the area that it covers. */
SsImage *ss_region_draw_trimmed(SsWork *work, const SsSource *input, const SsRegion *region, int frame);
/* A range of distances, in a depth map that it takes over. NULL for NULL. */
SsImage *ss_region_draw_by_depth(const SsRegion *region, SsImage *taken, SsSize size);

/* `over` where the mask is 1, mixed in linear light, in the area that both hold. */
SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity);
