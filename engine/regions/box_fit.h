/*
 * This module fits a 3D box to the object that fills a rectangle in the picture, leaving out the floor or
 * wall behind it.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/region.h"

/* The box of a rect; or of a box, as it is. */
bool ss_region_box(SsWork *work, const SsRegion *region, SsBox *box);
