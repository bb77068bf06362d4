/*
 * This kernel writes a mask out as a picture.
 */
#pragma once

#include "kernels/base/picture.h"

typedef struct {
    SsPicture picture, result;
    SsPlane mask;
    bool as_alpha; /* else white on black */
} SsShowMatte;

SS_KERNEL void ss_show_matte(const SsShowMatte *job, int x, int y)
{
    const SsLanes mask = ss_get(job->mask, 0, x, y);
    if (job->as_alpha) {
        ss_picture_put(job->result, x, y, ss_picture_get(job->picture, x, y),
                       mask * ss_picture_alpha(job->picture, x, y));
    } else {
        ss_picture_put(job->result, x, y, ss_colour_scaled(ss_colour_grey(255), mask), ss_lanes(1));
    }
}
