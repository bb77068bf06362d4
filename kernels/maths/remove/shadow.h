/*
 * These kernels take a removed object's shadow and glow off the surface round it.
 */
#pragma once

#include "kernels/base/picture.h"

typedef struct {
    SsPicture picture, result;
    SsPlane shaded, lit; /* of any size: the broad colour as it is, and as the surroundings suggest */
    SsPlane zone;        /* a mask of any size */
} SsLiftShadow;

/* A gain keeps the surface's own texture. It never darkens, beyond taking out a coloured glow. */
SS_KERNEL void ss_lift_shadow(const SsLiftShadow *job, int x, int y)
{
    const SsPlane plane = job->result.plane;
    const SsLanes zone = ss_get_over(job->zone, 0, plane, x, y);
    SsColour gain;
    SS_EACH_CHANNEL (c) {
        gain.channel[c] = ss_lanes_clamp((ss_get_over(job->lit, c, plane, x, y) + 4.0F) /
                                             ss_at_least(ss_get_over(job->shaded, c, plane, x, y) + 4.0F, 1),
                                         0.7F, 2.5F);
    }
    const SsLanes least = ss_at_least(1.0F / ss_colour_brightness(gain), 1);
    SsColour colour = ss_picture_get(job->picture, x, y);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] *= 1.0F + zone * (gain.channel[c] * least - 1.0F);
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->picture, x, y));
}
