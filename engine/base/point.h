/*
 * A point is a position in a picture, and bounds are a rectangle in one. They have a header of their own so
 * that the C++ files can use them without GLib.
 */
#pragma once

#include <math.h>

typedef struct {
    float x, y;
} SsPoint;

static inline float ss_point_distance(SsPoint a, SsPoint b)
{
    return hypotf(a.x - b.x, a.y - b.y);
}

typedef struct {
    float left, top, right, bottom;
} SsBounds;

static inline float ss_bounds_width(SsBounds bounds)
{
    return bounds.right - bounds.left;
}

static inline float ss_bounds_height(SsBounds bounds)
{
    return bounds.bottom - bounds.top;
}
