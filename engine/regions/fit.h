/* Fits a box to the object that fills a rectangle, and not to the floor or wall behind it. */
#pragma once

#include "engine/scene/stage.h"

/* The box of a rect; or of a box, as it is. */
bool ss_region_box(SsWork *work, const SsRegion *region, SsBox *box);
