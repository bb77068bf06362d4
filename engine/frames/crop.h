/*
 * This module copies a part of a frame to the host, at any size, as a grid of red, green and blue.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/frames/work.h"

/* `whole` is the rectangle that the picture covers, in the units of `area`. */
SsGrid *ss_crop_picture_to_grid(const SsImage *picture, SsBounds whole, SsBounds area, SsSize size);
/* With `area` in the picture's own pixels, and alpha as a fourth layer. */
SsGrid *ss_crop_picture_with_alpha(const SsImage *picture, SsBounds area, SsSize size);
/* From the footage, with `area` in the clip's pixels. Black after a failure, whose reason is in the work. */
SsGrid *ss_crop_footage(SsWork *work, int frame, SsBounds area, SsSize size);

SsBounds ss_work_picture_bounds(const SsWork *work);
/* The bounds with a margin of this share of their side, cut to the clip's picture but never empty. */
SsBounds ss_crop_round(const SsWork *work, SsBounds bounds, float margin);
