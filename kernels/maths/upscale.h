/*
 * Back-projection: a large picture is corrected until, blurred by a small pixel's footprint, it
 * predicts every frame's pixels. All colour here is opponent colour.
 */
#pragma once

#include "kernels/maths/motion/tone_match.h"

/* The mean over a small pixel's footprint, centred on a large pixel. At even scales a small pixel's
 * centre falls between large ones, where bilinear sampling supplies part of the width. */
SS_KERNEL SsLanes ss_footprint_mean(SsPlane plane, int layer, int x, int y, int scale)
{
    const int reach = scale / 2;
    const float edge = scale & 1 ? 1 : 0.05F * (float)scale;
    SsLanes sum = ss_lanes(0);
    for (int row = -reach; row <= reach; row++) {
        SsLanes line = (ss_get_clamped(plane, layer, x - reach, y + row) +
                        ss_get_clamped(plane, layer, x + reach, y + row)) *
                       edge;
        for (int column = 1 - reach; column < reach; column++) {
            line += ss_get_clamped(plane, layer, x + column, y + row);
        }
        sum += line * (row == -reach || row == reach ? edge : 1);
    }
    return sum * (1 / ss_square((float)(2 * reach - 1) + 2 * edge));
}

typedef struct {
    SsPlane sharp, blurred;
    int scale;
} SsFootprintBlur;

SS_KERNEL void ss_footprint_blur(const SsFootprintBlur *job, int x, int y)
{
    SS_EACH_CHANNEL (c) {
        ss_put(job->blurred, c, x, y, ss_footprint_mean(job->sharp, c, x, y, job->scale));
    }
}

/* For each source pixel: its error, the error's energy, and where it lies in the large picture. */
enum { SS_ERROR_ENERGY = 3, SS_ERROR_X, SS_ERROR_Y, SS_ERROR_LAYERS };

typedef struct {
    SsPicture source;
    SsFlow flow;  /* target to source; no data for the target itself */
    SsPlane tone; /* or no data */
    SsPlane predicted;
    SsPlane errors;
    float scale;
    int placing; /* the places are not known yet */
} SsUpscaleErrors;

SS_KERNEL void ss_upscale_errors(const SsUpscaleErrors *job, int x, int y)
{
    if (job->placing) {
        SsLanes at_x = ss_ramp(x) + 0.5F;
        SsLanes at_y = ss_lanes((float)y + 0.5F);
        SsLanes miss = ss_lanes(0);
        for (int step = 0; step < 4 && job->flow.nodes.data; step++) {
            SsLanes there_x = at_x;
            SsLanes there_y = at_y;
            ss_flow_follow(job->flow, &there_x, &there_y);
            there_x -= ss_ramp(x) + 0.5F;
            there_y -= (float)y + 0.5F;
            at_x -= there_x;
            at_y -= there_y;
            miss = there_x * there_x + there_y * there_y;
        }
        ss_put(job->errors, SS_ERROR_X, x, y, ss_select(miss < 0.04F, at_x * job->scale, ss_lanes(-100)));
        ss_put(job->errors, SS_ERROR_Y, x, y, at_y * job->scale);
    }
    const SsLanes large_x = ss_get(job->errors, SS_ERROR_X, x, y);
    const SsLanes large_y = ss_get(job->errors, SS_ERROR_Y, x, y);
    const SsTaps taps = ss_taps_at(job->predicted, large_x, large_y);
    const SsColour colour = ss_picture_get(job->source, x, y);
    SsColour error = ss_opponent_from_rgb(job->tone.data ? ss_tone_apply(job->tone, colour) : colour);
    SS_EACH_CHANNEL (c) {
        error.channel[c] -= ss_sample(job->predicted, c, taps);
    }
    ss_colour_put(job->errors, 0, x, y, error);
    ss_put(job->errors, SS_ERROR_ENERGY, x, y,
           ss_keep(ss_is_inside(large_x, large_y, job->predicted.width, job->predicted.height),
                   ss_colour_distance_squared(error, ss_colour_grey(0))));
}

/* Sums are ints, so that the order of threads cannot matter. */
#define SS_UPSCALE_ONE 4096.0F

typedef struct {
    SsPlane errors;
    SsPlane sums; /* weighted errors, then the weight */
    float trust;
    SsPlane detail; /* the target's first errors, blurred; no data for the target itself */
    float patience; /* how many times their energy another frame's errors may have */

} SsUpscaleScatter;

/* Where the target has little fine detail, another frame's errors are slips and changes of light. */
SS_KERNEL void ss_upscale_scatter(const SsUpscaleScatter *job, int x, int y)
{
    SsLanes energy = ss_lanes(0);
    for (int tap = 0; tap < 9 && job->detail.data; tap++) {
        energy += ss_get_clamped(job->errors, SS_ERROR_ENERGY, x + tap % 3 - 1, y + tap / 3 - 1) * (1.0F / 9);
    }
    const SsLanes large_x = ss_get(job->errors, SS_ERROR_X, x, y);
    const SsLanes large_y = ss_get(job->errors, SS_ERROR_Y, x, y);
    const SsIntLanes usable = ss_is_inside(large_x, large_y, job->sums.width, job->sums.height) &
                              (ss_ramp(x) < (float)job->errors.width);
    const SsLanes detail =
        job->detail.data
            ? ss_sample(job->detail, SS_ERROR_ENERGY,
                        ss_taps_over(job->detail, job->sums.width, job->sums.height, large_x, large_y))
            : ss_lanes(0);
    const SsLanes weight = ss_keep(
        usable,
        job->trust * SS_UPSCALE_ONE /
            ss_lanes_square(1.0F + energy / (job->patience * detail * detail / (detail + 0.12F) + 0.01F)));
    const SsTaps taps = ss_taps_at(job->sums, large_x, large_y);
    for (int layer = 0; layer < 4; layer++) {
        const SsLanes value =
            layer < 3 ? weight * ss_lanes_clamp(ss_get(job->errors, layer, x, y), -500, 500) : weight;
        SsIntLanes parts[4];
        SS_UNROLL
        for (int corner = 0; corner < 4; corner++) {
            parts[corner] = ss_to_int(value * (corner & 1 ? taps.right_share : 1.0F - taps.right_share) *
                                      (corner & 2 ? taps.down_share : 1.0F - taps.down_share));
        }
        SS_UNROLL
        SS_EACH_LANE (lane) {
            if (SS_LANE(weight, lane) >= 1) {
                int32_t *first = ss_int_at(job->sums, layer, 0, 0) + SS_LANE(taps.index, lane);
                ss_atomic_add(first, SS_LANE(parts[0], lane));
                ss_atomic_add(first + taps.right, SS_LANE(parts[1], lane));
                ss_atomic_add(first + taps.down, SS_LANE(parts[2], lane));
                ss_atomic_add(first + taps.down + taps.right, SS_LANE(parts[3], lane));
            }
        }
    }
}

typedef struct {
    SsPlane sums;
    SsPlane predicted; /* that the sums were measured against */
    SsPlane estimate;
    SsPlane misfit;
    int scale;
    float doubt; /* the weight at which half of an error is believed */
} SsUpscaleMisfit;

SS_KERNEL void ss_upscale_misfit(const SsUpscaleMisfit *job, int x, int y)
{
    const SsLanes weight = ss_to_float(ss_load_ints(ss_int_at(job->sums, 3, x, y)));
    const SsLanes share = 1.0F / (weight + job->doubt * SS_UPSCALE_ONE);
    SS_EACH_CHANNEL (c) {
        const SsLanes gained =
            ss_footprint_mean(job->estimate, c, x, y, job->scale) - ss_get(job->predicted, c, x, y);
        ss_put(job->misfit, c, x, y,
               (ss_to_float(ss_load_ints(ss_int_at(job->sums, c, x, y))) - weight * gained) * share);
    }
}

typedef struct {
    SsPlane misfit, estimate;
    SsPlane next; /* holds the estimate before on entry */
    int scale;
    float momentum;
    float smoothing, edge; /* steps between neighbours beyond `edge` are smoothed less and less */
} SsUpscaleStep;

SS_KERNEL void ss_upscale_step(const SsUpscaleStep *job, int x, int y)
{
    SsLanes ease[4];
    SS_EACH_CHANNEL (c) {
        const SsLanes own = ss_get(job->estimate, c, x, y);
        SsLanes pull = ss_lanes(0);
        SS_UNROLL
        for (int side = 0; side < 4; side++) {
            const int away = side & 1 ? 1 : -1;
            const SsLanes step =
                ss_get_clamped(job->estimate, c, x + (side & 2 ? 0 : away), y + (side & 2 ? away : 0)) - own;
            if (c == 0) {
                ease[side] = 1.0F / ss_lanes_sqrt(1.0F + ss_lanes_square(step * (1 / job->edge)));
            }
            pull += step * ease[side];
        }
        const SsLanes drift =
            job->momentum > 0 ? (own - ss_get(job->next, c, x, y)) * job->momentum : ss_lanes(0);
        ss_put(job->next, c, x, y,
               own + drift + 2.0F * ss_footprint_mean(job->misfit, c, x, y, job->scale) +
                   pull * job->smoothing * (c ? 3.0F : 1.0F));
    }
}
