/*
 * Grain for what is laid into a picture.
 */
#pragma once

#include "kernels/base/plane.h"

/* From -1 to 1, and the same on every device. */
SS_KERNEL SsLanes ss_white_noise(int x, int y, int seed)
{
    SsLanes noise = ss_lanes(0);
    SS_EACH_LANE (lane) {
        uint32_t bits =
            (uint32_t)(x + lane) * 0x9e3779b1U + (uint32_t)y * 0x85ebca77U + (uint32_t)seed * 0xc2b2ae3dU;
        bits = (bits ^ bits >> 15) * 0x2c1b3c6dU;
        bits = (bits ^ bits >> 12) * 0x297a2d39U;
        SS_LANE(noise, lane) = (float)(bits >> 16) / 32767.5F - 1;
    }
    return noise;
}

/* With a standard deviation of 1. Neighbours share some of it, as in a demosaiced or compressed picture. */
SS_KERNEL SsLanes ss_grain_at(int x, int y, int frame)
{
    return 1.55F * (ss_white_noise(x, y, frame) +
                    0.35F * (ss_white_noise(x + 1, y, frame) + ss_white_noise(x, y + 1, frame)));
}
