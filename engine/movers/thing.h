/*
 * This module finds the whole thing that a point means. The segmenter tells a part of it, such as a rider.
 * What travels with that part tells the rest, such as the horse.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/work.h"

/* Its bounds, or none for scenery. `blob` covers the picture, and is 1 on what seems to move there; it may be
 * all 0. */
SsBounds ss_thing_at(SsWork *work, int frame, SsPoint seed, const SsGrid *blob);
