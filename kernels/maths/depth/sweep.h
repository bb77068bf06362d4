/*
 * These kernels are the plane sweep. They try a ladder of inverse depths against other frames, and keep the
 * one that agrees.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

#define SS_SWEEP_SOURCES 8

/* Rung k is the inverse depth first + k * step. */
typedef struct {
    float first, step;
    int rungs;
} SsLadder;

/* Features are four bytes in an int, so that one gather fetches them all. */
typedef struct {
    SsPlane target;
    SsPlane sources[SS_SWEEP_SOURCES];
    SsViewPair views[SS_SWEEP_SOURCES];
    int count;
    int earlier; /* how many of them, the first ones, come before the target in time */
} SsSweepViews;

SS_KERNEL SsIntLanes ss_features_pack(const SsLanes features[4])
{
    SsIntLanes packed = (ss_to_int(ss_lanes_clamp(features[3] + 0.5F, 0, 255)) - 128) * (1 << 24);
    SS_EACH_CHANNEL (c) {
        packed |= ss_to_int(ss_lanes_clamp(features[c] + 0.5F, 0, 255)) << (8 * c);
    }
    return packed;
}

SS_KERNEL SsLanes ss_feature(SsIntLanes packed, int index)
{
    return ss_to_float(index == 3 ? packed >> 24 : (packed >> (8 * index)) & 255);
}

/* How the target's features differ from those at a position in a source. */
SS_KERNEL void ss_features_compare(SsIntLanes own, SsPlane source, SsLanes x, SsLanes y,
                                   SsLanes differences[4])
{
    const SsTaps taps = ss_taps_at(source, x, y);
    const int32_t *first = ss_int_at(source, 0, 0, 0);
    const SsIntLanes a = ss_gather_ints(first, taps.index);
    const SsIntLanes b = ss_gather_ints(first + taps.right, taps.index);
    const SsIntLanes c = ss_gather_ints(first + taps.down, taps.index);
    const SsIntLanes d = ss_gather_ints(first + taps.down + taps.right, taps.index);
    SS_UNROLL
    for (int index = 0; index < 4; index++) {
        differences[index] = ss_bilinear(ss_feature(a, index), ss_feature(b, index), ss_feature(c, index),
                                         ss_feature(d, index), taps.right_share, taps.down_share) -
                             ss_feature(own, index);
    }
}

typedef struct {
    SsPicture picture;
    SsPlane features;
    int plain_colour; /* R, G and B as the paper compares them */
} SsSweepFeatures;

/* Slopes and colour differences hardly change with exposure. */
SS_KERNEL void ss_sweep_features(const SsSweepFeatures *job, int x, int y)
{
    const SsColour own = ss_picture_get(job->picture, x, y);
    SsLanes features[4] = {own.channel[0], own.channel[1], own.channel[2], ss_lanes(0)};
    if (!job->plain_colour) {
        SsLanes around[4];
        SS_UNROLL
        for (int side = 0; side < 4; side++) {
            const int away = side & 1 ? 1 : -1;
            around[side] = ss_colour_brightness(
                ss_picture_get_clamped(job->picture, x + (side & 2 ? 0 : away), y + (side & 2 ? away : 0)));
        }
        SS_UNROLL
        for (int axis = 0; axis < 2; axis++) {
            /* Strong edges are squeezed, so that they do not outvote the texture beside them. */
            const SsLanes slope = axis ? around[3] - around[2] : around[1] - around[0];
            features[axis] = 128.0F + 127.0F * slope / (ss_lanes_abs(slope) + 24.0F);
        }
        features[2] = ss_colour_brightness(own);
        features[3] = 128.0F + own.channel[0] - own.channel[2];
    }
    ss_store_ints(ss_int_at(job->features, 0, x, y), ss_features_pack(features));
}

/* A cost at which two views have nothing in common. */
#define SS_SWEEP_MISMATCH 40.0F

#define SS_SWEEP_UNSEEN 1000.0F

SS_KERNEL SsLanes ss_sweep_cost(const SsSweepViews *views, SsIntLanes own, SsVector ray,
                                SsLanes inverse_depth)
{
    SsLanes sums[2] = {ss_lanes(0), ss_lanes(0)};
    SsLanes counts[2] = {ss_lanes(0), ss_lanes(0)};
    SS_UNROLL
    for (int side = 0; side < 2; side++) {
        for (int source = side ? views->earlier : 0; source < (side ? views->count : views->earlier);
             source++) {
            const SsSighting seen = ss_view_pair_follow(&views->views[source], ray, inverse_depth);
            const SsIntLanes inside =
                seen.in_front & ss_is_inside(seen.x, seen.y, views->target.width, views->target.height);
            SsLanes apart[4];
            ss_features_compare(own, views->sources[source], seen.x, seen.y, apart);
            const SsLanes cost = ss_lanes_abs(apart[0]) + ss_lanes_abs(apart[1]) +
                                 0.4F * ss_at_most(ss_lanes_abs(apart[2]) + ss_lanes_abs(apart[3]), 40);
            sums[side] += ss_keep(inside, ss_at_most(cost, SS_SWEEP_MISMATCH));
            counts[side] += ss_keep(inside, ss_lanes(1));
        }
    }
    /* What is hidden in earlier frames usually shows in later ones, so the better side counts more. */
    const SsLanes both = (sums[0] + sums[1]) / ss_at_least(counts[0] + counts[1], 1);
    const SsLanes better = ss_lanes_min((sums[0] + 0.5F * both) / (counts[0] + 0.5F),
                                        (sums[1] + 0.5F * both) / (counts[1] + 0.5F));
    return ss_select(counts[0] + counts[1] > 0.0F, 0.3F * both + 0.7F * better, ss_lanes(SS_SWEEP_UNSEEN));
}

typedef struct {
    SsSweepViews views;
    SsLadder ladder;
    SsPlane distrusted; /* above 0 for pixels that tell nothing; or no data */
    SsPlane costs;      /* a layer for each rung */
} SsSweepCosts;

SS_KERNEL void ss_sweep_costs(const SsSweepCosts *job, int x, int y)
{
    const SsIntLanes own = ss_load_ints(ss_int_at(job->views.target, 0, x, y));
    const SsVector ray = ss_lens_ray(&job->views.views[0].from, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    SsLanes least = ss_lanes(SS_SWEEP_MISMATCH);
    SsLanes unseen = ss_lanes(0);
    for (int rung = 0; rung < job->ladder.rungs; rung++) {
        const SsLanes cost = ss_sweep_cost(&job->views, own, ray,
                                           ss_lanes(job->ladder.first + (float)rung * job->ladder.step));
        ss_put(job->costs, rung, x, y, cost);
        least = ss_lanes_min(cost, least);
        unseen += ss_keep(cost == SS_SWEEP_UNSEEN, ss_lanes(1));
    }
    /* A depth that no frame can check is nearly as good as the best, so the neighbours decide. Where
     * many cannot be checked, the best of the rest is chance. */
    const SsLanes distrust = job->distrusted.data ? ss_get(job->distrusted, 0, x, y) : ss_lanes(0);
    for (int rung = 0; rung < job->ladder.rungs; rung++) {
        const SsLanes cost = ss_get(job->costs, rung, x, y);
        ss_put(job->costs, rung, x, y,
               ss_select((cost == SS_SWEEP_UNSEEN) | (distrust > 0.0F) |
                             (unseen > 0.04F * (float)job->ladder.rungs),
                         least + 2.0F, cost));
    }
}

#define SS_SWEEP_RUNGS 64

typedef struct {
    SsPlane costs;
    SsPlane brightness;
    SsPlane totals;   /* of two layers a rung: going down, and going up */
    float slope_cost; /* of one rung between neighbours */
    float jump_cost;  /* of more, where the picture shows no edge */
} SsSweepPaths;

/* Semi-global aggregation (Hirschmueller 2008) along columns. Over columns and two directions. */
SS_KERNEL void ss_sweep_paths(const SsSweepPaths *job, int x, int upwards)
{
    const int rungs = job->costs.layers;
    SsLanes path[SS_SWEEP_RUNGS + 1];
    for (int rung = 0; rung < rungs; rung++) {
        path[rung] = ss_lanes(0);
    }
    path[rungs] = ss_lanes(1e9F);
    SsLanes least = ss_lanes(0);
    SsLanes last_brightness = ss_lanes(0);
    for (int step = 0; step < job->costs.height; step++) {
        const int y = upwards ? job->costs.height - 1 - step : step;
        const SsLanes brightness = ss_get(job->brightness, 0, x, y);
        const SsLanes jump = least + job->slope_cost +
                             job->jump_cost / (1.0F + ss_lanes_abs(brightness - last_brightness) * 0.15F);
        SsLanes lower = ss_lanes(1e9F);
        SsLanes next_least = ss_lanes(1e9F);
        for (int rung = 0; rung < rungs; rung++) {
            const SsLanes same = path[rung];
            const SsLanes best =
                ss_lanes_min(ss_lanes_min(same, jump), ss_lanes_min(lower, path[rung + 1]) + job->slope_cost);
            path[rung] = ss_get(job->costs, rung, x, y) + (best - least);
            next_least = ss_lanes_min(next_least, path[rung]);
            ss_put(job->totals, upwards * rungs + rung, x, y, path[rung]);
            lower = same;
        }
        least = next_least;
        last_brightness = brightness;
    }
}

typedef struct {
    SsPlane costs;
    SsPlane vertical, horizontal; /* each as SsSweepPaths leaves them */
    SsLadder ladder;
    SsPlane depth;
} SsSweepChoose;

SS_KERNEL void ss_sweep_choose(const SsSweepChoose *job, int x, int y)
{
    const int rungs = job->ladder.rungs;
    SsLanes totals[SS_SWEEP_RUNGS];
    SsLanes least = ss_lanes(1e9F);
    SsLanes winner = ss_lanes(0);
    for (int rung = 0; rung < rungs; rung++) {
        totals[rung] = ss_get(job->vertical, rung, x, y) + ss_get(job->vertical, rungs + rung, x, y) +
                       ss_get(job->horizontal, rung, x, y) + ss_get(job->horizontal, rungs + rung, x, y);
        winner = ss_select(totals[rung] < least, ss_lanes((float)rung), winner);
        least = ss_lanes_min(totals[rung], least);
    }
    SsLanes below = least;
    SsLanes above = least;
    SsLanes own_cost = ss_lanes(0);
    SsLanes usual_cost = ss_lanes(0);
    SsLanes rival_cost = ss_lanes(SS_SWEEP_MISMATCH);
    for (int rung = 0; rung < rungs; rung++) {
        const SsLanes away = (float)rung - winner;
        const SsLanes cost = ss_get(job->costs, rung, x, y);
        below = ss_select(away == -1.0F, totals[rung], below);
        above = ss_select(away == 1.0F, totals[rung], above);
        own_cost = ss_select(away == 0.0F, cost, own_cost);
        usual_cost += cost * (1 / (float)rungs);
        rival_cost = ss_select(ss_lanes_abs(away) > 3.0F, ss_lanes_min(cost, rival_cost), rival_cost);
    }
    const SsIntLanes between = (winner > 0.0F) & (winner < (float)(rungs - 1));
    const SsLanes part =
        ss_keep(between, (below - above) / (2.0F * (ss_lanes_max(below, above) - least) + 1e-3F));
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y, job->ladder.first + (winner + part) * job->ladder.step);
    /* Trust comes from the pixel's own costs: the paths agree with themselves on a blank wall too. */
    ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y,
           ss_lanes_clamp((0.5F * (usual_cost + rival_cost) - own_cost) / (own_cost + 3.0F) * 2.5F - 0.15F,
                          0.003F, 1));
}

typedef struct {
    SsSweepViews views;
    float inverse_depth;
    SsPlane errors; /* summed squared differences, and how many frames saw the point */
} SsPaperErrors;

SS_KERNEL void ss_paper_errors(const SsPaperErrors *job, int x, int y)
{
    const SsSweepViews *views = &job->views;
    const SsIntLanes own = ss_load_ints(ss_int_at(views->target, 0, x, y));
    const SsVector ray = ss_lens_ray(&views->views[0].from, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    SsLanes sum = ss_lanes(0);
    SsLanes count = ss_lanes(0);
    for (int source = 0; source < views->count; source++) {
        const SsSighting seen = ss_view_pair_follow(&views->views[source], ray, ss_lanes(job->inverse_depth));
        const SsIntLanes inside =
            seen.in_front & ss_is_inside(seen.x, seen.y, views->target.width, views->target.height);
        SsLanes apart[4];
        ss_features_compare(own, views->sources[source], seen.x, seen.y, apart);
        sum += ss_keep(inside, apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2]);
        count += ss_keep(inside, ss_lanes(1));
    }
    ss_put(job->errors, 0, x, y, sum);
    ss_put(job->errors, 1, x, y, count);
}

typedef struct {
    SsPlane errors;
    float inverse_depth;
    SsPlane depth; /* starts at zero */
} SsPaperChoose;

/* Keeps the depth with the lowest mean error over 3 x 3 pixels. Confidence falls with that error,
 * so it also remembers the best so far. */
SS_KERNEL void ss_paper_choose(const SsPaperChoose *job, int x, int y)
{
    SsLanes sum = ss_lanes(0);
    SsLanes count = ss_lanes(0);
    SS_UNROLL
    for (int tap = 0; tap < 9; tap++) {
        sum += ss_get_clamped(job->errors, 0, x + tap % 3 - 1, y + tap / 3 - 1);
        count += ss_get_clamped(job->errors, 1, x + tap % 3 - 1, y + tap / 3 - 1);
    }
    const SsLanes confidence = count / (count + sum * 0.01F + 1e-6F);
    const SsLanes best = ss_get(job->depth, SS_DEPTH_CONFIDENCE, x, y);
    ss_put(job->depth, SS_DEPTH_INVERSE, x, y,
           ss_select(confidence > best, ss_lanes(job->inverse_depth),
                     ss_get(job->depth, SS_DEPTH_INVERSE, x, y)));
    ss_put(job->depth, SS_DEPTH_CONFIDENCE, x, y, ss_lanes_max(confidence, best));
}
