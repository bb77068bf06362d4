/*
 * This kernel replaces what a mask covers with a few cells of colour.
 */
#pragma once

#include "kernels/base/picture.h"

typedef struct {
    SsPicture picture; /* changed in place */
    SsPlane mask;
    SsPlane cells;         /* colour and alpha */
    float left, top, step; /* of the cells, in the picture's pixels */
    bool is_smooth;
} SsObscure;

SS_KERNEL void ss_obscure(const SsObscure *job, int x, int y)
{
    const SsLanes share = ss_get_clamped(job->mask, 0, x, y);
    const SsLanes column = (ss_ramp(x) + 0.5F - job->left) / job->step;
    const SsLanes row = ss_lanes(((float)y + 0.5F - job->top) / job->step);
    const SsTaps taps =
        job->is_smooth ? ss_taps_at(job->cells, column, row)
                       : ss_taps_at(job->cells, ss_lanes_floor(column) + 0.5F, ss_lanes_floor(row) + 0.5F);
    const SsColour coarse = {
        {ss_sample(job->cells, 0, taps), ss_sample(job->cells, 1, taps), ss_sample(job->cells, 2, taps)}};
    ss_picture_put(job->picture, x, y, ss_colour_mix(ss_picture_get(job->picture, x, y), coarse, share),
                   ss_lanes_mix(ss_picture_alpha(job->picture, x, y), ss_sample(job->cells, 3, taps), share));
}
