/*
 * Back-projection: a large picture is corrected until, blurred by a small pixel's footprint, it
 * predicts every frame's pixels. All colour here is opponent colour.
 */
#pragma once

#include "kernels/maths/motion/tone_match.h"

#define SS_FOOTPRINT_REACH 8

/* What a small pixel takes from the large ones along one axis, from its centre outwards. */
typedef struct {
    float taps[SS_FOOTPRINT_REACH + 1];
    int radius;
} SsFootprint;

typedef struct {
    SsPlane sharp, blurred;
    SsFootprint footprint;
    int step_x, step_y;
} SsFootprintBlur;

SS_KERNEL void ss_footprint_blur(const SsFootprintBlur *job, int x, int y)
{
    SS_EACH_CHANNEL (c) {
        SsLanes sum = ss_get(job->sharp, c, x, y) * job->footprint.taps[0];
        for (int tap = 1; tap <= job->footprint.radius; tap++) {
            sum += (ss_get_clamped(job->sharp, c, x - tap * job->step_x, y - tap * job->step_y) +
                    ss_get_clamped(job->sharp, c, x + tap * job->step_x, y + tap * job->step_y)) *
                   job->footprint.taps[tap];
        }
        ss_put(job->blurred, c, x, y, sum);
    }
}

/* For each source pixel: its error, and the error's energy. */
enum { SS_ERROR_ENERGY = 3, SS_ERROR_LAYERS };
/* And where it lies in the large picture. */
enum { SS_PLACE_X, SS_PLACE_Y, SS_PLACE_LAYERS };

typedef struct {
    SsPicture source;
    SsFlow flow;  /* target to source; no data for the target itself */
    SsPlane tone; /* or no data */
    SsPlane predicted;
    SsPlane errors, places;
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
        ss_put(job->places, SS_PLACE_X, x, y, ss_select(miss < 0.04F, at_x * job->scale, ss_lanes(-100)));
        ss_put(job->places, SS_PLACE_Y, x, y, at_y * job->scale);
    }
    const SsLanes large_x = ss_get(job->places, SS_PLACE_X, x, y);
    const SsLanes large_y = ss_get(job->places, SS_PLACE_Y, x, y);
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

/* The terms of a Lucas-Kanade step, and the error itself. */
enum {
    SS_SLIP_XX,
    SS_SLIP_XY,
    SS_SLIP_YY,
    SS_SLIP_X,
    SS_SLIP_Y,
    SS_SLIP_ENERGY,
    SS_SLIP_COLOUR,
    SS_SLIP_LAYERS = SS_SLIP_COLOUR + 3
};

typedef struct {
    SsPlane errors, places;
    SsPlane predicted;
    SsPlane slips;
} SsUpscaleSlips;

SS_KERNEL void ss_upscale_slips(const SsUpscaleSlips *job, int x, int y)
{
    const SsLanes large_x = ss_get(job->places, SS_PLACE_X, x, y);
    const SsLanes large_y = ss_get(job->places, SS_PLACE_Y, x, y);
    const SsIntLanes inside = ss_is_inside(large_x, large_y, job->predicted.width, job->predicted.height);
    const SsPlane luma = job->predicted;
    const SsLanes across = ss_keep(inside, ss_sample(luma, 0, ss_taps_at(luma, large_x + 0.5F, large_y)) -
                                               ss_sample(luma, 0, ss_taps_at(luma, large_x - 0.5F, large_y)));
    const SsLanes down = ss_keep(inside, ss_sample(luma, 0, ss_taps_at(luma, large_x, large_y + 0.5F)) -
                                             ss_sample(luma, 0, ss_taps_at(luma, large_x, large_y - 0.5F)));
    const SsLanes error = ss_keep(inside, ss_get(job->errors, 0, x, y));
    ss_put(job->slips, SS_SLIP_XX, x, y, across * across);
    ss_put(job->slips, SS_SLIP_XY, x, y, across * down);
    ss_put(job->slips, SS_SLIP_YY, x, y, down * down);
    ss_put(job->slips, SS_SLIP_X, x, y, across * error);
    ss_put(job->slips, SS_SLIP_Y, x, y, down * error);
    ss_put(job->slips, SS_SLIP_ENERGY, x, y, error * error);
    SS_EACH_CHANNEL (c) {
        ss_put(job->slips, SS_SLIP_COLOUR + c, x, y, ss_keep(inside, ss_get(job->errors, c, x, y)));
    }
}

typedef struct {
    SsPlane slips; /* local means, at any size */
    SsPlane errors, places;
    SsPlane predicted;
} SsUpscaleRealign;

/* Aliasing misleads the flow between two small frames, so each is aligned again to the large picture.
 * What is wrong over a whole neighbourhood is a change of light, and is left out. */
SS_KERNEL void ss_upscale_realign(const SsUpscaleRealign *job, int x, int y)
{
    const SsTaps taps = ss_taps_over(job->slips, job->errors.width, job->errors.height, ss_ramp(x) + 0.5F,
                                     ss_lanes((float)y + 0.5F));
    const SsLanes damping = ss_sample_row(job->slips, SS_SLIP_ENERGY, taps) * 0.1F + 0.3F;
    const SsLanes xx = ss_sample_row(job->slips, SS_SLIP_XX, taps) + damping;
    const SsLanes xy = ss_sample_row(job->slips, SS_SLIP_XY, taps);
    const SsLanes yy = ss_sample_row(job->slips, SS_SLIP_YY, taps) + damping;
    const SsLanes across = ss_sample_row(job->slips, SS_SLIP_X, taps);
    const SsLanes down = ss_sample_row(job->slips, SS_SLIP_Y, taps);
    /* The picture was partly made from this frame, so a plain step falls short. */
    const SsLanes share = 1.3F / ss_lanes_max(xx * yy - xy * xy, damping * damping);
    const SsLanes from_x = ss_get(job->places, SS_PLACE_X, x, y);
    const SsLanes from_y = ss_get(job->places, SS_PLACE_Y, x, y);
    const SsLanes to_x = from_x + ss_lanes_clamp((yy * across - xy * down) * share, -1, 1);
    const SsLanes to_y = from_y + ss_lanes_clamp((xx * down - xy * across) * share, -1, 1);
    const SsTaps from = ss_taps_at(job->predicted, from_x, from_y);
    const SsTaps to = ss_taps_at(job->predicted, to_x, to_y);
    SsLanes energy = ss_lanes(0);
    SS_EACH_CHANNEL (c) {
        const SsLanes mean = ss_sample_row(job->slips, SS_SLIP_COLOUR + c, taps);
        const SsLanes error = ss_get(job->errors, c, x, y) + ss_sample(job->predicted, c, from) -
                              ss_sample(job->predicted, c, to);
        ss_put(job->errors, c, x, y, error - mean);
        energy += ss_lanes_square(error);
    }
    ss_put(job->errors, SS_ERROR_ENERGY, x, y,
           ss_keep(ss_is_inside(to_x, to_y, job->predicted.width, job->predicted.height), energy));
    ss_put(job->places, SS_PLACE_X, x, y, to_x);
    ss_put(job->places, SS_PLACE_Y, x, y, to_y);
}

/* Sums are ints, so that the order of threads cannot matter. */
#define SS_UPSCALE_ONE 4096.0F

typedef struct {
    SsPlane errors, places;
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
    const SsLanes large_x = ss_get(job->places, SS_PLACE_X, x, y);
    const SsLanes large_y = ss_get(job->places, SS_PLACE_Y, x, y);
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
    SsPlane blurred;   /* the present estimate */
    SsPlane misfit;
    float doubt; /* the weight at which half of an error is believed */
} SsUpscaleMisfit;

SS_KERNEL void ss_upscale_misfit(const SsUpscaleMisfit *job, int x, int y)
{
    const SsLanes weight = ss_to_float(ss_load_ints(ss_int_at(job->sums, 3, x, y)));
    const SsLanes share = 1.0F / (weight + job->doubt * SS_UPSCALE_ONE);
    SS_EACH_CHANNEL (c) {
        const SsLanes gained = ss_get(job->blurred, c, x, y) - ss_get(job->predicted, c, x, y);
        ss_put(job->misfit, c, x, y,
               (ss_to_float(ss_load_ints(ss_int_at(job->sums, c, x, y))) - weight * gained) * share);
    }
}

typedef struct {
    SsPlane misfit; /* blurred by the footprint */
    SsPlane estimate;
    SsPlane next; /* holds the estimate before on entry */
    float rate, momentum;
    float smoothing, edge; /* steps between neighbours beyond `edge` are smoothed less and less */
} SsUpscaleStep;

/* Judged by the four pairs of pixels beside this one, so that a lone spike is no edge. */
SS_KERNEL SsLanes ss_edge_energy(SsPlane plane, int x, int y, int across, int down)
{
    SsLanes energy = ss_lanes(0);
    SS_UNROLL
    for (int side = 0; side < 4; side++) {
        const int away = side & 1 ? 1 : -1;
        const int column = x + (side & 2 ? 0 : away);
        const int row = y + (side & 2 ? away : 0);
        energy += ss_lanes_square(ss_get_clamped(plane, 0, column + across, row + down) -
                                  ss_get_clamped(plane, 0, column, row));
    }
    return energy * 0.25F;
}

SS_KERNEL void ss_upscale_step(const SsUpscaleStep *job, int x, int y)
{
    const SsColour own = ss_colour_get(job->estimate, 0, x, y);
    SsColour pull = ss_colour_grey(0);
    SS_UNROLL
    for (int side = 0; side < 8; side++) {
        const int across = (side + side / 4) % 3 - 1;
        const int down = (side + side / 4) / 3 - 1;
        const SsLanes energy = ss_edge_energy(job->estimate, x, y, across, down);
        const SsLanes ease =
            (across && down ? 0.25F : 1.0F) / ss_lanes_sqrt(1.0F + energy * (1 / ss_square(job->edge)));
        SS_EACH_CHANNEL (c) {
            pull.channel[c] +=
                (ss_get_clamped(job->estimate, c, x + across, y + down) - own.channel[c]) * ease;
        }
    }
    SS_EACH_CHANNEL (c) {
        const SsLanes drift =
            job->momentum > 0 ? (own.channel[c] - ss_get(job->next, c, x, y)) * job->momentum : ss_lanes(0);
        ss_put(job->next, c, x, y,
               own.channel[c] + drift + job->rate * ss_get(job->misfit, c, x, y) +
                   pull.channel[c] * job->smoothing * (c ? 3.0F : 1.0F));
    }
}
