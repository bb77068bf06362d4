#include "engine/base/size.h"

#include <glib.h>

SsSize ss_size_within(SsSize size, int pixels)
{
    const double scale = fmin(1, sqrt(pixels / ((double)size.width * size.height)));
    return (SsSize){MAX(1, (int)lround(size.width * scale)), MAX(1, (int)lround(size.height * scale))};
}

bool ss_sizes_are_alike(SsSize a, SsSize b)
{
    return fabs((double)a.width * b.height / ((double)a.height * b.width) - 1) <= 0.02;
}

SsSize ss_size_halved(SsSize size)
{
    return (SsSize){(size.width + 1) / 2, (size.height + 1) / 2};
}

bool ss_sizes_are_equal(SsSize a, SsSize b)
{
    return a.width == b.width && a.height == b.height;
}

SsArea ss_area_of(SsSize size)
{
    return (SsArea){0, 0, size.width, size.height};
}

static int aligned_start(float place, int step, int length)
{
    return (int)ss_clamp(place, 0, (float)(length - 1)) / step * step;
}

static int aligned_end(float place, int start, int step, int length)
{
    return MIN(ss_divide_up((int)ceilf(ss_clamp(place, (float)(start + 1), (float)length)), step) * step,
               length);
}

SsArea ss_area_round(SsBounds bounds, SsSize size)
{
    const int left = aligned_start(bounds.left, SS_ROW_PADDING, size.width);
    const int top = aligned_start(bounds.top, SS_AREA_ROWS, size.height);
    return (SsArea){left, top, aligned_end(bounds.right, left, SS_ROW_PADDING, size.width),
                    aligned_end(bounds.bottom, top, SS_AREA_ROWS, size.height)};
}

SsArea ss_area_grown(SsArea area, float margin, SsSize size)
{
    return ss_area_round((SsBounds){(float)area.left - margin, (float)area.top - margin,
                                    (float)area.right + margin, (float)area.bottom + margin},
                         size);
}

SsArea ss_area_scaled(SsArea area, SsSize from, SsSize to)
{
    const float across = (float)to.width / (float)from.width;
    const float down = (float)to.height / (float)from.height;
    return ss_area_round((SsBounds){(float)(area.left - 1) * across - 1, (float)(area.top - 1) * down - 1,
                                    (float)(area.right + 1) * across + 1,
                                    (float)(area.bottom + 1) * down + 1},
                         to);
}

SsArea ss_area_united(SsArea a, SsArea b)
{
    if (ss_area_is_empty(a) || ss_area_is_empty(b)) {
        return ss_area_is_empty(a) ? b : a;
    }
    return (SsArea){MIN(a.left, b.left), MIN(a.top, b.top), MAX(a.right, b.right), MAX(a.bottom, b.bottom)};
}

SsArea ss_area_within(SsArea area, SsArea limit)
{
    return (SsArea){MAX(area.left, limit.left), MAX(area.top, limit.top), MIN(area.right, limit.right),
                    MIN(area.bottom, limit.bottom)};
}

SsBounds ss_bounds_of_area(SsArea area)
{
    return (SsBounds){(float)area.left, (float)area.top, (float)area.right, (float)area.bottom};
}
