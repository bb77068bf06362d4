/*
 * This module draws the regions that lie flat in the picture, which are mask files and drawn shapes. They
 * need no analysis, so the analysis can use them. Each mask holds only the area that is drawn on.
 */
#pragma once

#include "engine/frames/work.h"
#include "engine/shapes/region.h"

/* A shape with these marks, which it takes over. They are in the clip's pixels. */
SsImage *ss_raster_marks(SsWork *work, const SsShape *shape, SsMark *taken, SsSize size);
/* A region that needs no cameras, before it is grown, feathered or inverted. */
SsImage *ss_raster_region(SsWork *work, const SsRegion *region, int frame, SsSize size);
/* Grows, feathers and inverts `part` as the region asks, and adds it to `*mask`, which may be NULL. */
void ss_raster_unite(SsWork *work, SsImage **mask, SsImage *part, const SsRegion *region);
