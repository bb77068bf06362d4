/*
 * These kernels make a frame between two filmed ones. Each of the two sends its cells along their paths to
 * that moment, and the new frame samples both back along those paths. Displacements are in the frame's
 * pixels.
 */
#pragma once

#include "kernels/base/cubic.h"
#include "kernels/maths/motion/steps.h"
#include "kernels/maths/stabilize.h"

/* How a cell's path bends, times a weight, and that weight. */
enum { SS_BEND_WEIGHT = 2, SS_BEND_LAYERS };

typedef struct {
    SsPlane onward, back; /* steps, towards the new frame and away from it */
    SsPlane bend;
    float back_length; /* of that step in time, over the other's */
} SsFindBend;

SS_KERNEL SsLanes ss_step_trust(SsLanes error, float tolerance)
{
    return 1.0F / (1.0F + ss_lanes_square(error * (1 / tolerance)));
}

SS_KERNEL void ss_find_bend(const SsFindBend *job, int x, int y)
{
    const SsLanes weight = ss_lanes_square(
        ss_step_trust(ss_get(job->onward, SS_STEP_ERROR, x, y) + ss_get(job->back, SS_STEP_ERROR, x, y), 18));
    for (int axis = 0; axis < 2; axis++) {
        ss_put(
            job->bend, axis, x, y,
            weight * (2 / (1 + job->back_length)) *
                (ss_get(job->onward, axis, x, y) + ss_get(job->back, axis, x, y) * (1 / job->back_length)));
    }
    ss_put(job->bend, SS_BEND_WEIGHT, x, y, weight);
}

/* A cell's displacement to the new moment, and its claim to be seen where it lands.
 */
enum { SS_PATH_CLAIM = 2, SS_PATH_LAYERS };

typedef struct {
    SsPlane onward, reverse;  /* steps from this frame to the other, and from the other to this */
    SsPlane back;             /* the step away from the other frame */
    SsPlane bend, other_bend; /* these three have no data where there is no third frame */
    SsPlane front;            /* a mask of layers that lie before the rest; or no data */
    SsPlane path;
    float back_length; /* as in SsFindBend */
    float share;       /* of the way to the other frame */
    float cell;        /* in the frame's pixels */
} SsTracePath;

/* A cubic rounds off the turns of a shaking hand, and this gives some of them back. */
#define SS_BEND_GAIN 1.2F
/* How much the other frame's bend counts. With less, the two frames place a point farther apart. */
#define SS_OTHER_BEND 0.5F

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
    const SsLanes scale =
        SS_BEND_GAIN * (t * (1 - t) / 2) / ((1 - t) * own + SS_OTHER_BEND * t * other + 1e-3F);
    const SsLanes missed = ss_lanes_abs(way[0] + ss_sample(job->reverse, 0, there)) +
                           ss_lanes_abs(way[1] + ss_sample(job->reverse, 1, there));
    const SsLanes error = ss_get(job->onward, SS_STEP_ERROR, x, y) + missed * (3 / job->cell);
    /* Such a cell keeps the course that it came on. */
    const SsIntLanes is_hidden =
        error > (job->back.data ? 3.0F * ss_get(job->back, SS_STEP_ERROR, x, y) + 5.0F : ss_lanes(SS_NO_FIT));
    for (int axis = 0; axis < 2; axis++) {
        const SsLanes own_bend = job->bend.data ? ss_get(job->bend, axis, x, y) : ss_lanes(0);
        const SsLanes bend =
            (1 - t) * own_bend + (job->other_bend.data
                                      ? SS_OTHER_BEND * t * ss_sample(job->other_bend, axis, there)
                                      : ss_lanes(0));
        SsLanes path = t * way[axis] - scale * bend;
        if (job->back.data) {
            path = ss_select(is_hidden,
                             (t * (t + job->back_length) / 2) * own_bend / (own + 1e-3F) -
                                 (t / job->back_length) * ss_get(job->back, axis, x, y),
                             path);
        }
        ss_put(job->path, axis, x, y, path);
    }
    const SsLanes claim = ss_step_trust(error, 4);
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
} SsWeighSides;

SS_KERNEL void ss_weigh_sides(const SsWeighSides *job, int x, int y)
{
    SsLanes weights[2];
    SsLanes seen[2];
    SsLanes ways[2][2];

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
        seen[side] = ss_sample(
            job->brightness[side], 0,
            ss_taps_over(job->brightness[side], job->between.width, job->between.height, from_x, from_y));
        weights[side] =
            (side ? job->share : 1 - job->share) * (ss_at_most(sums[SS_LANDED_CELLS] * 3.0F, 1) + 1e-4F);
        weights[side] *= ss_select(ss_is_inside(from_x, from_y, job->between.width, job->between.height),
                                   ss_lanes(1), ss_lanes(0.01F));
    }
    const SsLanes share = weights[1] / (weights[0] + weights[1]);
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
} SsSoftenDiscord;

/* A double image is easier to take as a blur. */
SS_KERNEL void ss_soften_discord(const SsSoftenDiscord *job, int x, int y)
{
    const SsPlane plane = job->picture.plane;
    const SsLanes share = ss_ease(ss_get_over(job->discord, 0, plane, x, y), job->least, job->most);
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
