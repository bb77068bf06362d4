/*
 * These kernels put movers into a depth map.
 */
#pragma once

#include "kernels/base/camera.h"

typedef struct {
    SsPlane depth, spoilt; /* the second is above 0 where a mover has misled stereo */
    SsPlane weighted;      /* the depth's layers times a weight, then the weight */
} SsClearMovers;

SS_KERNEL void ss_clear_movers(const SsClearMovers *job, int x, int y)
{
    const SsLanes weight = ss_keep(ss_get(job->spoilt, 0, x, y) <= 0.0F, ss_lanes(1));
    for (int layer = 0; layer < SS_DEPTH_LAYERS; layer++) {
        ss_put(job->weighted, layer, x, y, weight * ss_get(job->depth, layer, x, y));
    }
    ss_put(job->weighted, SS_DEPTH_LAYERS, x, y, weight);
}

typedef struct {
    SsPlane depth;                     /* changed in place */
    SsPlane matte, body;               /* the second has inverse depths, over a part of the picture */
    float left, top, cells_x, cells_y; /* where that starts, and its cells to a pixel */
} SsPlaceMover;

/* A depth between a mover's and its background's would belong to neither, so the edge is hard. */
SS_KERNEL void ss_place_mover(const SsPlaceMover *job, int x, int y)
{
    const SsIntLanes is_mover = ss_get(job->matte, 0, x, y) > 0.4F;
    if (ss_any(is_mover)) {
        const SsTaps taps = ss_taps_at(job->body, (ss_ramp(x) + 0.5F - job->left) * job->cells_x,
                                       ss_lanes(((float)y + 0.5F - job->top) * job->cells_y));
        ss_put(
            job->depth, SS_DEPTH_INVERSE, x, y,
            ss_select(is_mover, ss_sample(job->body, 0, taps), ss_get(job->depth, SS_DEPTH_INVERSE, x, y)));
        ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y,
               ss_select(is_mover, ss_lanes(1), ss_get(job->depth, SS_DEPTH_CONFIDENCE, x, y)));
    }
}
