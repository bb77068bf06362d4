/*
 * Sizes of pictures, and areas in them. Every area that is returned here is fit for an image of that size.
 */
#pragma once

#include "engine/base/point.h"
#include "kernels/base/area.h"

typedef struct {
    int width, height;
} SsSize;

/* The same shape with at most this many pixels. */
SsSize ss_size_within(SsSize size, int pixels);
SsSize ss_size_halved(SsSize size);
bool ss_sizes_are_equal(SsSize a, SsSize b);
/* Whether they have one shape, give or take rounding. */
bool ss_sizes_are_alike(SsSize a, SsSize b);

SsArea ss_area_of(SsSize size);
/* The least that holds what there is of the bounds in the picture; but never empty. */
SsArea ss_area_round(SsBounds bounds, SsSize size);
SsArea ss_area_grown(SsArea area, float margin, SsSize size);
/* What an area of one picture becomes at another size, with a pixel of each to spare. */
SsArea ss_area_scaled(SsArea area, SsSize from, SsSize to);
SsArea ss_area_united(SsArea a, SsArea b);
/* May be empty. */
SsArea ss_area_within(SsArea area, SsArea limit);
SsBounds ss_bounds_of_area(SsArea area);

typedef struct {
    int first, last;
} SsWindow;
