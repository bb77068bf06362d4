/*
 * These kernels make a frame between two filmed ones. Each of the two sends its cells along their paths to
 * that moment, and the new frame samples both back along those paths. Displacements are in the frame's
 * pixels.
 */
#pragma once

#include "kernels/base/cubic.h"
#include "kernels/maths/motion/optical_flow.h"
#include "kernels/maths/stabilize.h"

/* A cell's displacement into a neighbouring frame, and the difference in brightness that it leaves. */
enum { SS_STEP_X, SS_STEP_Y, SS_STEP_ERROR, SS_STEP_LAYERS };

typedef struct {
    SsPlane target, source; /* brightness, with twice the cells' size */
    SsFlow flow;            /* if `before` has no data */
    SsPlane before, step;
    float scale; /* frame pixels in one of the brightness */
    float reach; /* in cells: how far off a displacement is borrowed */
    float k0, k1;
} SsSharpenStep;

#define SS_STEP_TAPS 9

SS_KERNEL void ss_step_at(const SsSharpenStep *job, SsLanes x, SsLanes y, SsLanes way[2])
{
    const SsPlane field = job->before.data ? job->before : job->flow.nodes;
    const SsTaps taps = job->before.data
                            ? ss_taps_at(field, x, y)
                            : ss_flow_taps(job->flow, x * (2 * job->scale), y * (2 * job->scale));
    way[0] = ss_sample_row(field, 0, taps);
    way[1] = ss_sample_row(field, 1, taps);
}

SS_KERNEL SsLanes ss_step_cost(const SsSharpenStep *job, const SsLanes own[SS_STEP_TAPS], SsLanes x,
                               SsLanes y, const SsLanes way[2])
{
    x = 2.0F * x + way[0] * (1 / job->scale);
    y = 2.0F * y + way[1] * (1 / job->scale);
    SsLanes cost = ss_lanes(0);
    SS_UNROLL
    for (int tap = 0; tap < SS_STEP_TAPS; tap++) {
        const int row = tap / 3;
        cost += ss_lanes_abs(ss_sample(job->source, 0,
                                       ss_taps_at(job->source, x + (float)(tap % 3 - 1) * job->k1,
                                                  y + (float)(row - 1) * job->k1)) -
                             own[tap]);
    }
    return cost * (1.0F / SS_STEP_TAPS);
}

/* Patches smear motion over an edge. So each cell tries the displacements on every side, with a small window.
 */
SS_KERNEL void ss_sharpen_step(const SsSharpenStep *job, int i, int j)
{
    const SsLanes x = ss_ramp(i) + 0.5F;
    const SsLanes y = ss_lanes((float)j + 0.5F);
    SsLanes own[SS_STEP_TAPS];
    SS_UNROLL
    for (int tap = 0; tap < SS_STEP_TAPS; tap++) {
        const int row = tap / 3;
        own[tap] = ss_sample(job->target, 0,
                             ss_taps_at(job->target, 2.0F * x + (float)(tap % 3 - 1) * job->k1,
                                        2.0F * y + (float)(row - 1) * job->k1));
    }
    SsLanes best[2];
    ss_step_at(job, x, y, best);
    SsLanes least = ss_step_cost(job, own, x, y, best);
    const SsIntLanes is_inside =
        ss_is_inside(2.0F * x + best[0] * (1 / job->scale), 2.0F * y + best[1] * (1 / job->scale),
                     job->source.width, job->source.height);
    for (int side = 0; side < 4 && job->reach > 0; side++) {
        const float away = side & 1 ? job->reach : -job->reach;
        SsLanes way[2];
        ss_step_at(job, x + (side & 2 ? away : 0), y + (side & 2 ? 0 : away), way);
        const SsIntLanes differs =
            is_inside & (ss_lanes_abs(way[0] - best[0]) + ss_lanes_abs(way[1] - best[1]) > job->scale);
        if (ss_any_within(differs, i, job->step.width)) {
            const SsLanes cost = ss_step_cost(job, own, x, y, way);
            const SsIntLanes wins = differs & (cost + 1.0F < job->k0 * least);
            best[0] = ss_select(wins, way[0], best[0]);
            best[1] = ss_select(wins, way[1], best[1]);
            least = ss_select(wins, cost, least);
        }
    }
    ss_put(job->step, SS_STEP_X, i, j, best[0]);
    ss_put(job->step, SS_STEP_Y, i, j, best[1]);
    ss_put(job->step, SS_STEP_ERROR, i, j, least);
}

/* How a cell's path bends, times a weight, and that weight. */
enum { SS_BEND_WEIGHT = 2, SS_BEND_LAYERS };

typedef struct {
    SsPlane onward, back; /* steps, towards the new frame and away from it */
    SsPlane bend;
    float back_length; /* of that step in time, over the other's */
    float k0;
} SsFindBend;

SS_KERNEL SsLanes ss_step_trust(SsLanes error, float tolerance)
{
    return 1.0F / (1.0F + ss_lanes_square(error * (1 / tolerance)));
}

SS_KERNEL void ss_find_bend(const SsFindBend *job, int x, int y)
{
    const SsLanes weight = ss_lanes_square(ss_step_trust(
        ss_get(job->onward, SS_STEP_ERROR, x, y) + ss_get(job->back, SS_STEP_ERROR, x, y), job->k0));
    for (int axis = 0; axis < 2; axis++) {
        ss_put(
            job->bend, axis, x, y,
            weight * (2 / (1 + job->back_length)) *
                (ss_get(job->onward, axis, x, y) + ss_get(job->back, axis, x, y) * (1 / job->back_length)));
    }
    ss_put(job->bend, SS_BEND_WEIGHT, x, y, weight);
}

/* A cell's displacement to the new moment, its claim to be seen where it lands, and how unsure that place is.
 */
enum { SS_PATH_CLAIM = 2, SS_PATH_LAYERS };

typedef struct {
    SsPlane onward, reverse;  /* steps from this frame to the other, and from the other to this */
    SsPlane bend, other_bend; /* no data where there is no third frame */
    SsPlane front;            /* a mask of layers that lie before the rest; or no data */
    SsPlane path;
    float share; /* of the way to the other frame */
    float cell;  /* in the frame's pixels */
    float k0, k1, k2;
} SsTracePath;

/* The path is a cubic through four frames. What the other frame hides matches badly there, and so gives way
 * where two cells land together. */
SS_KERNEL void ss_trace_path(const SsTracePath *job, int x, int y)
{
    const SsLanes way[2] = {ss_get(job->onward, 0, x, y), ss_get(job->onward, 1, x, y)};
    const SsTaps there = ss_taps_at(job->reverse, ss_ramp(x) + 0.5F + way[0] * (1 / job->cell),
                                    (float)y + 0.5F + way[1] * (1 / job->cell));
    const float t = job->share;
    const SsLanes own = job->bend.data ? ss_get(job->bend, SS_BEND_WEIGHT, x, y) : ss_lanes(0);
    const SsLanes other =
        job->other_bend.data ? ss_sample(job->other_bend, SS_BEND_WEIGHT, there) : ss_lanes(0);
    const SsLanes scale = (t * (1 - t) / 2) / ((1 - t) * own + job->k1 * t * other + job->k2);
    SsLanes missed = ss_lanes(0);
    for (int axis = 0; axis < 2; axis++) {
        const SsLanes bend =
            (job->bend.data ? (1 - t) * ss_get(job->bend, axis, x, y) : ss_lanes(0)) +
            (job->other_bend.data ? job->k1 * t * ss_sample(job->other_bend, axis, there) : ss_lanes(0));
        ss_put(job->path, axis, x, y, t * way[axis] - scale * bend);
        missed += ss_lanes_abs(way[axis] + ss_sample(job->reverse, axis, there));
    }
    const SsLanes claim =
        ss_step_trust(ss_get(job->onward, SS_STEP_ERROR, x, y) + missed * (job->k0 / job->cell), 4);
    ss_put(job->path, SS_PATH_CLAIM, x, y,
           job->front.data ? ss_lanes_mix(claim, ss_lanes(1), ss_get_over(job->front, 0, job->path, x, y))
                           : claim);
}

/* Sums of the displacements that land on a cell times their claims, of the claims, and of the cells. */
enum { SS_LANDED_CLAIM = 2, SS_LANDED_CELLS, SS_LANDED_LAYERS };
/* Sums are integers, so that their order does not count. */
#define SS_LANDED_UNIT 8192.0F

typedef struct {
    SsPlane path, sums;
    float cell;
} SsSendCells;

SS_KERNEL void ss_send_cells(const SsSendCells *job, int x, int y)
{
    const float way[2] = {*ss_float_at(job->path, 0, x, y), *ss_float_at(job->path, 1, x, y)};
    const float to_x = (float)x + 0.5F + way[0] / job->cell;
    const float to_y = (float)y + 0.5F + way[1] / job->cell;
    if (!(to_x >= 0 && to_y >= 0 && to_x < (float)job->sums.width && to_y < (float)job->sums.height)) {
        return;
    }
    const float claim = floorf(*ss_float_at(job->path, SS_PATH_CLAIM, x, y) * SS_LANDED_UNIT) + 8;
    const float values[SS_LANDED_LAYERS] = {claim * way[0] / job->cell, claim * way[1] / job->cell, claim,
                                            SS_LANDED_UNIT};
    for (int layer = 0; layer < SS_LANDED_LAYERS; layer++) {
        ss_atomic_add(ss_int_at(job->sums, layer, (int)to_x, (int)to_y), (int32_t)values[layer]);
    }
}

typedef struct {
    SsPlane sums, landed;
} SsCountLanded;

SS_KERNEL void ss_count_landed(const SsCountLanded *job, int x, int y)
{
    for (int layer = 0; layer < SS_LANDED_LAYERS; layer++) {
        ss_put(job->landed, layer, x, y,
               ss_to_float(ss_load_ints(ss_int_at(job->sums, layer, x, y))) * (1 / SS_LANDED_UNIT));
    }
}

/* For each of the two frames, the way back to it. Then the second's share, and how far they disagree. */
enum { SS_BETWEEN_SHARE = 4, SS_BETWEEN_DISCORD, SS_BETWEEN_LAYERS };

typedef struct {
    SsPlane landed[2], around[2]; /* and the same, blurred widely, for where nothing landed */
    SsPlane brightness[2];
    SsPlane between;
    float share, cell;
    float k0, k1;
} SsWeighSides;

SS_KERNEL void ss_weigh_sides(const SsWeighSides *job, int x, int y)
{
    SsLanes weights[2];
    SsLanes seen[2];
    SsLanes ways[2][2];
    SsLanes unsure = ss_lanes(0);
    for (int side = 0; side < 2; side++) {
        SsLanes sums[SS_LANDED_LAYERS];
        for (int layer = 0; layer < SS_LANDED_LAYERS; layer++) {
            sums[layer] = ss_get(job->landed[side], layer, x, y) +
                          0.005F * ss_get_over(job->around[side], layer, job->between, x, y);
        }
        for (int axis = 0; axis < 2; axis++) {
            ways[side][axis] = -sums[axis] / (sums[SS_LANDED_CLAIM] + 1e-12F);
            ss_put(job->between, 2 * side + axis, x, y, ways[side][axis] * job->cell);
        }
        const SsLanes from_x = ss_ramp(x) + 0.5F + ways[side][0];
        const SsLanes from_y = (float)y + 0.5F + ways[side][1];
        seen[side] = ss_sample(job->brightness[side], 0,
                               ss_taps_at(job->brightness[side], 2.0F * from_x, 2.0F * from_y));
        weights[side] =
            (side ? job->share : 1 - job->share) * (ss_at_most(sums[SS_LANDED_CELLS] * job->k0, 1) + 1e-4F);
        weights[side] *= ss_select(ss_is_inside(from_x, from_y, job->between.width, job->between.height),
                                   ss_lanes(1), ss_lanes(0.01F));
        weights[side] *= 1.0F + job->k1 * ss_at_most(sums[SS_LANDED_CLAIM], 1);
    }
    const SsLanes share = weights[1] / (weights[0] + weights[1]);
    for (int axis = 0; axis < 2; axis++) {
        unsure += ss_lanes_abs(job->share * ways[1][axis] + (1 - job->share) * ways[0][axis]);
    }
    ss_put(job->between, SS_BETWEEN_SHARE, x, y, share);
    ss_put(job->between, SS_BETWEEN_DISCORD, x, y,
           ss_lanes_abs(seen[0] - seen[1]) * 4.0F * share * (1.0F - share));
}

typedef struct {
    SsPicture pictures[2];
    SsPlane between;
    SsPicture result;
    float cell;
    bool has_alpha;
} SsSampleBetween;

SS_KERNEL void ss_sample_between(const SsSampleBetween *job, int x, int y)
{
    const SsLanes at_x = ss_ramp(x) + 0.5F;
    const SsLanes at_y = ss_lanes((float)y + 0.5F);
    const SsTaps taps = ss_taps_at(job->between, at_x * (1 / job->cell), at_y * (1 / job->cell));
    SsColour colours[2];
    SsLanes alphas[2];
    for (int side = 0; side < 2; side++) {
        const SsLanes from_x = at_x + ss_sample_row(job->between, 2 * side, taps);
        const SsLanes from_y = at_y + ss_sample_row(job->between, 2 * side + 1, taps);
        colours[side] = ss_picture_sample(job->pictures[side], from_x, from_y);
        alphas[side] =
            job->has_alpha ? ss_alpha_sample(job->pictures[side].plane, from_x, from_y) : ss_lanes(1);
    }
    const SsLanes share = ss_sample_row(job->between, SS_BETWEEN_SHARE, taps);
    ss_picture_put(job->result, x, y, ss_colour_mix(colours[0], colours[1], share),
                   ss_lanes_mix(alphas[0], alphas[1], share));
}

typedef struct {
    SsPicture picture, soft; /* the second is smaller */
    SsPlane discord;
    float least, most; /* between these, it gives way */
    float k0;
} SsSoftenDiscord;

/* A double image is easier to take as a blur. */
SS_KERNEL void ss_soften_discord(const SsSoftenDiscord *job, int x, int y)
{
    const SsPlane plane = job->picture.plane;
    const SsLanes share = job->k0 * ss_ease(ss_get_over(job->discord, 0, plane, x, y), job->least, job->most);
    if (ss_any_within(share > 0.0F, x, plane.width)) {
        const SsColour soft = ss_picture_sample(
            job->soft, (ss_ramp(x) + 0.5F) * ((float)job->soft.plane.width / (float)plane.width),
            ss_lanes(((float)y + 0.5F) * (float)job->soft.plane.height / (float)plane.height));
        ss_picture_put(job->picture, x, y, ss_colour_mix(ss_picture_get(job->picture, x, y), soft, share),
                       ss_picture_alpha(job->picture, x, y));
    }
}

typedef struct {
    SsPicture picture;
    const float *light_table;
    SsPlane light; /* and alpha: the mean so far */
    float weight;
} SsAddLight;

SS_KERNEL void ss_add_light(const SsAddLight *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    const SsColour light = ss_light_from_stored(job->light_table, ss_words_stored(words));
    const SsLanes values[4] = {light.channel[0], light.channel[1], light.channel[2], ss_words_alpha(words)};
    for (int layer = 0; layer < 4; layer++) {
        ss_add_to(job->light, layer, x, y, (values[layer] - ss_get(job->light, layer, x, y)) * job->weight);
    }
}
