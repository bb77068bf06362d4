/*
 * These kernels find the things that move, and stand their copies in other frames.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/cubic.h"

typedef struct {
    SsFlow flows[2]; /* into an earlier and a later frame; either may have no data */
    SsViewPair views[2];
    SsPlane depth;
    SsPlane motion; /* 0 to 1; only raised */
    float slack;    /* pixels that a still point may stray */
} SsOwnMotion;

/* How surely a pixel went where the scene cannot explain. A slip or a covered pixel strays in one
 * direction of time only, and a fast pan blurs and so allows more. */
SS_KERNEL void ss_own_motion(const SsOwnMotion *job, int x, int y)
{
    const SsLanes inverse_depth = ss_get(job->depth, SS_DEPTH_INVERSE, x, y);
    SsLanes motion = ss_lanes(job->flows[0].nodes.data || job->flows[1].nodes.data ? 1 : 0);
    for (int side = 0; side < 2; side++) {
        if (!job->flows[side].nodes.data) {
            continue;
        }
        SsLanes at_x = ss_ramp(x) + 0.5F;
        SsLanes at_y = ss_lanes((float)y + 0.5F);
        const SsSighting still = ss_view_pair_carry(&job->views[side], at_x, at_y, inverse_depth);
        const SsLanes allowed = job->slack + 0.15F * ss_lanes_sqrt(ss_lanes_square(still.x - at_x) +
                                                                   ss_lanes_square(still.y - at_y));
        ss_flow_follow(job->flows[side], &at_x, &at_y);
        const SsLanes strayed =
            ss_lanes_sqrt(ss_lanes_square(still.x - at_x) + ss_lanes_square(still.y - at_y));
        const SsIntLanes in_view = still.in_front &
                                   ss_is_inside(still.x, still.y, job->motion.width, job->motion.height) &
                                   ss_is_inside(at_x, at_y, job->motion.width, job->motion.height);
        motion = ss_lanes_min(motion, ss_keep(in_view, ss_ease(strayed / allowed, 0.8F, 1.6F)));
    }
    ss_put(job->motion, 0, x, y, ss_lanes_max(motion, ss_get(job->motion, 0, x, y)));
}

typedef struct {
    SsPicture picture;
    SsPlane backgrounds[2];            /* of earlier and of later frames, as SsConsensus leaves them */
    SsPlane motion, near_motion, core; /* from SsOwnMotion; the same, widened; and narrowed */
    SsPlane limit;                     /* a mask of any size; or no data */
    SsPlane evidence;                  /* 0 to 1 */
    float noise;                       /* the squared colour distance that noise alone gives */
} SsMoverEvidence;

/* How surely no background colour beside a pixel explains it, which forgives a slip of one pixel. */
SS_KERNEL SsLanes ss_change_from(SsPlane background, SsColour colour, float noise, int x, int y)
{
    SsColour low = ss_colour_grey(1e6F);
    SsColour high = ss_colour_grey(-1e6F);
    for (int tap = 0; tap < 9; tap++) {
        const SsLanes share =
            1.0F / ss_at_least(ss_get_clamped(background, 3, x + tap % 3 - 1, y + tap / 3 - 1), 1e-6F);
        SS_EACH_CHANNEL (c) {
            const SsLanes value = ss_get_clamped(background, c, x + tap % 3 - 1, y + tap / 3 - 1) * share;
            low.channel[c] = ss_lanes_min(value, low.channel[c]);
            high.channel[c] = ss_lanes_max(value, high.channel[c]);
        }
    }
    SS_EACH_CHANNEL (c) {
        low.channel[c] = ss_lanes_min(ss_lanes_max(colour.channel[c], low.channel[c]), high.channel[c]);
    }
    return ss_ease(ss_lanes_sqrt(ss_at_least(ss_colour_distance_squared(colour, low) - noise, 0)), 10, 34);
}

/* A change on one side of time may be the place that a mover has left or will reach, so it needs
 * motion on the spot. A change on both sides needs motion only nearby. The middle of a large
 * mover may not change at all, and counts half. */
SS_KERNEL void ss_mover_evidence(const SsMoverEvidence *job, int x, int y)
{
    const SsColour colour = ss_picture_get(job->picture, x, y);
    SsLanes either = ss_lanes(0);
    SsLanes both = ss_lanes(1);
    for (int side = 0; side < 2; side++) {
        const SsLanes change = ss_change_from(job->backgrounds[side], colour, job->noise, x, y);
        const SsLanes known = ss_get(job->backgrounds[side], 3, x, y);
        either = ss_lanes_max(either, change * known);
        both = ss_lanes_min(both, 1.0F - (1.0F - change) * known);
    }
    const SsLanes limit = job->limit.data ? ss_get_over(job->limit, 0, job->evidence, x, y) : ss_lanes(1);
    const SsLanes moved =
        ss_lanes_max(ss_get(job->motion, 0, x, y), both * ss_get(job->near_motion, 0, x, y));
    ss_put(job->evidence, 0, x, y, limit * ss_lanes_max(either * moved, 0.5F * ss_get(job->core, 0, x, y)));
}

/* The matte, and round each mover its inverse depth (0 for none) and its step to the next frame. */
enum { SS_MOVER_DEPTH, SS_MOVER_STEP_X, SS_MOVER_STEP_Y, SS_MOVER_MATTE, SS_MOVER_LAYERS };

typedef struct {
    SsPlane soft; /* the blurred outline */
    SsPlane movers;
} SsMoverMatte;

SS_KERNEL void ss_mover_matte(const SsMoverMatte *job, int x, int y)
{
    ss_put(job->movers, SS_MOVER_MATTE, x, y, ss_ease(ss_get(job->soft, 0, x, y), 0.2F, 0.7F));
}

/* Light times alpha, alpha, and the inverse depth of what is in front so far. */
enum { SS_STACK_ALPHA = 3, SS_STACK_DEPTH, SS_STACK_LAYERS };

typedef struct {
    SsPicture source;
    SsPlane movers;  /* the source's, of any size */
    SsPlane nearest; /* their inverse depth in the target, of the same size; 0 for none */
    SsPlane scene;   /* the target's depth, of any size; or no data to hide nothing */
    SsViewPair views;
    const float *light_table;
    SsPlane stack;
    float opacity;
    int steps; /* more than 1 smears the mover along its step */
} SsLayMover;

SS_KERNEL void ss_lay_mover(const SsLayMover *job, int x, int y)
{
    const SsPlane stack = job->stack;
    const float shrink_x = (float)job->movers.width / (float)stack.width;
    const float shrink_y = (float)job->movers.height / (float)stack.height;
    const SsLanes depth = ss_pick(
        job->nearest, 0,
        ss_index_at(job->nearest, (ss_ramp(x) + 0.5F) * shrink_x, ss_lanes(((float)y + 0.5F) * shrink_y)));
    if (!ss_any_within(depth > 0.0F, x, stack.width)) {
        return;
    }
    const SsSighting seen =
        ss_view_pair_carry(&job->views, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F), depth);
    const SsIntLanes index = ss_index_at(job->movers, seen.x * shrink_x, seen.y * shrink_y);
    SsColour light = ss_colour_grey(0);
    SsLanes alpha = ss_lanes(0);
    for (int step = 0; step < job->steps; step++) {
        const float share = (float)step / (float)job->steps;
        const SsLanes at_x = seen.x - ss_pick(job->movers, SS_MOVER_STEP_X, index) * (share / shrink_x);
        const SsLanes at_y = seen.y - ss_pick(job->movers, SS_MOVER_STEP_Y, index) * (share / shrink_y);
        const SsLanes matte =
            ss_keep((depth > 0.0F) & seen.in_front & ss_is_inside(at_x, at_y, stack.width, stack.height),
                    ss_sample(job->movers, SS_MOVER_MATTE,
                              ss_taps_at(job->movers, at_x * shrink_x, at_y * shrink_y)));
        if (ss_any(matte > 0.0F)) {
            light = ss_colour_add_scaled(light,
                                         ss_light_from_colour(job->light_table, job->source.levels,
                                                              ss_picture_sample(job->source, at_x, at_y)),
                                         matte);
            alpha += matte;
        }
    }
    const SsLanes hidden =
        job->scene.data
            ? ss_ease(ss_get_over(job->scene, SS_DEPTH_INVERSE, stack, x, y) / ss_at_least(depth, 1e-6F),
                      1.12F, 1.25F)
            : ss_lanes(0);
    const SsLanes visible = (1.0F - hidden) * (job->opacity / (float)job->steps);
    alpha *= visible;
    const SsLanes held = ss_get(stack, SS_STACK_ALPHA, x, y);
    /* Later copies come later, and win a tie. */
    const SsIntLanes in_front = depth > 0.97F * ss_get(stack, SS_STACK_DEPTH, x, y);
    const SsColour sum =
        ss_colour_scaled(ss_colour_get(stack, 0, x, y), ss_select(in_front, 1.0F - alpha, ss_lanes(1)));
    ss_colour_put(stack, 0, x, y,
                  ss_colour_add_scaled(sum, light, visible * ss_select(in_front, ss_lanes(1), 1.0F - held)));
    ss_put(stack, SS_STACK_ALPHA, x, y, held + alpha - held * alpha);
    ss_put(stack, SS_STACK_DEPTH, x, y,
           ss_select(in_front & (alpha > 0.5F), depth, ss_get(stack, SS_STACK_DEPTH, x, y)));
}

typedef struct {
    SsPicture original;
    const float *light_table;
    SsPlane stack; /* becomes totals, as SsResolveLight takes them */
} SsFlattenMovers;

SS_KERNEL void ss_flatten_movers(const SsFlattenMovers *job, int x, int y)
{
    const SsLanes alpha = ss_get(job->stack, SS_STACK_ALPHA, x, y);
    const SsColour under =
        ss_light_from_stored(job->light_table, ss_words_stored(ss_words_load(job->original.plane, x, y)));
    ss_colour_put(job->stack, 0, x, y,
                  ss_colour_add_scaled(ss_colour_get(job->stack, 0, x, y), under, 1.0F - alpha));
    ss_put(job->stack, SS_STACK_ALPHA, x, y, ss_keep(alpha > 0.0F, ss_lanes(1)));
}
