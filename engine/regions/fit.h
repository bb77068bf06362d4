/* Fits a box to the object that fills a rectangle, and not to the floor or wall behind it. */
#pragma once

#include "engine/scene/stage.h"

bool ss_box_fit(SsWork *work, const SsShapeKey *rectangle, SsBox *box);
