/*
 * This kernel takes a still object's shadow and glow off the surface round it.
 */
#pragma once

#include "kernels/base/picture.h"

typedef struct {
    SsPicture picture, result;
    SsPlane gain; /* of any size, with a layer for each channel */
} SsLiftShadow;

/* A gain keeps the surface's own texture. */
SS_KERNEL void ss_lift_shadow(const SsLiftShadow *job, int x, int y)
{
    SsColour colour = ss_picture_get(job->picture, x, y);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] *= ss_get_over(job->gain, c, job->result.plane, x, y);
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->picture, x, y));
}
