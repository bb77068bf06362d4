/* A place in a picture. */
#pragma once

#include <math.h>

typedef struct {
    float x, y;
} SsPoint;

static inline float ss_point_distance(SsPoint a, SsPoint b)
{
    return hypotf(a.x - b.x, a.y - b.y);
}
