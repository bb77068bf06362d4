/*
 * A point is a position in a picture. It has a header of its own so that the C++ files can use it without
 * GLib.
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
