/*
 * These kernels are the paper's order term, which lets near samples hide far ones. A sample weighs less for
 * each one of its set that is nearer the camera.
 */
#pragma once

#include "kernels/maths/gather/splat.h"

/* Beyond this many, the term is next to nothing. */
#define SS_ORDER_DEPTHS 32

typedef struct {
    SsBins bins;
    SsPlane nearest; /* the set's least depths, rising */
    SsPlane totals;
    float falloff, frame_weight;
} SsOrderNearest, SsOrderWeigh;

/* One output pixel at a time, for a footprint of 3. */
SS_KERNEL void ss_order_nearest(const SsOrderNearest *job, int x, int y)
{
    for (int bin = 0; bin < 9; bin++) {
        for (int32_t link = *ss_int_at(job->bins.heads, 0, x + SS_SPLAT_MARGIN + bin % 3 - 1,
                                       y + SS_SPLAT_MARGIN + bin / 3 - 1);
             link; link = ss_bins_next(&job->bins, link)) {
            const float depth = ss_bins_value(&job->bins, link, SS_SAMPLE_Z);
            for (int place = SS_ORDER_DEPTHS - 1;
                 place >= 0 && depth < *ss_float_at(job->nearest, place, x, y); place--) {
                *ss_float_at(job->nearest, place, x, y) =
                    place ? ss_max(depth, *ss_float_at(job->nearest, place - 1, x, y)) : depth;
            }
        }
    }
}

SS_KERNEL void ss_order_weigh(const SsOrderWeigh *job, int x, int y)
{
    int64_t totals[SS_TOTAL_LAYERS] = {0, 0, 0, 0};
    for (int bin = 0; bin < 9; bin++) {
        for (int32_t link = *ss_int_at(job->bins.heads, 0, x + SS_SPLAT_MARGIN + bin % 3 - 1,
                                       y + SS_SPLAT_MARGIN + bin / 3 - 1);
             link; link = ss_bins_next(&job->bins, link)) {
            const float depth = ss_bins_value(&job->bins, link, SS_SAMPLE_Z);
            if (depth > *ss_float_at(job->nearest, SS_ORDER_DEPTHS - 1, x, y)) {
                continue;
            }
            int nearer = 0;
            for (int step = SS_ORDER_DEPTHS / 2; step > 0; step /= 2) {
                nearer += *ss_float_at(job->nearest, nearer + step - 1, x, y) < depth ? step : 0;
            }
            const float weight = expf(-ss_square((float)nearer) * job->falloff) * SS_FIXED_ONE;
            SS_EACH_CHANNEL (c) {
                totals[c] += (int64_t)(weight * ss_bins_value(&job->bins, link, c));
            }
            totals[SS_TOTAL_WEIGHT] += (int64_t)weight;
        }
    }
    ss_totals_add_fixed(job->totals, x, y, totals, job->frame_weight);
}
