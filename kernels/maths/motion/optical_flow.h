/*
 * Optical flow tells where each part of one frame lies in another. Cameras and depth predict it, and 8x8
 * patches correct what they cannot know: rolling shutter, drift and things that move.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/octet.h"
#include "kernels/base/picture.h"

/* Node (i, j) sits at (i, j) x spacing, and holds a displacement. Both are in the frame's pixels. */
typedef struct {
    SsPlane nodes;
    float spacing;
} SsFlow;

/* Pixels of a pyramid level between nodes. */
#define SS_FLOW_STRIDE 4

SS_KERNEL SsTaps ss_flow_taps(SsFlow flow, SsLanes x, SsLanes y)
{
    const float scale = 1 / flow.spacing;
    return ss_taps_at(flow.nodes, x * scale + 0.5F, y * scale + 0.5F);
}

/* Moves positions into the other frame. */
SS_KERNEL void ss_flow_follow(SsFlow flow, SsLanes *x, SsLanes *y)
{
    const SsTaps taps = ss_flow_taps(flow, *x, *y);
    *x += ss_sample(flow.nodes, 0, taps);
    *y += ss_sample(flow.nodes, 1, taps);
}

/* The same, faster, for positions along one row that rise by no more than the nodes' spacing. */
SS_KERNEL void ss_flow_follow_row(SsFlow flow, SsLanes *x, SsLanes *y)
{
    const SsTaps taps = ss_flow_taps(flow, *x, *y);
    *x += ss_sample_row(flow.nodes, 0, taps);
    *y += ss_sample_row(flow.nodes, 1, taps);
}

typedef struct {
    SsViewPair views;
    SsPlane depth;
    SsFlow predicted;
} SsFlowPredict;

SS_KERNEL void ss_flow_predict(const SsFlowPredict *job, int i, int j)
{
    const SsLanes x = ss_ramp(i) * job->predicted.spacing;
    const SsLanes y = ss_lanes((float)j * job->predicted.spacing);
    const SsSighting seen =
        ss_view_pair_carry(&job->views, x, y, ss_inverse_depth_at(job->depth, &job->views.from, x, y));
    const float away = 4.0F * (float)(job->views.to.width + job->views.to.height);
    ss_put(job->predicted.nodes, 0, i, j,
           ss_select(seen.in_front, ss_lanes_clamp(seen.x - x, -away, away), ss_lanes(away)));
    ss_put(job->predicted.nodes, 1, i, j,
           ss_select(seen.in_front, ss_lanes_clamp(seen.y - y, -away, away), ss_lanes(away)));
}

typedef struct {
    SsFlowPredict scene;
    SsFlow first;
    SsFlow second; /* from where `first` ends; without data, `first` is only resampled */
    SsFlow guess;
} SsFlowStart;

/* Both places that a search starts from: the scene's prediction, and where known flows lead. */
SS_KERNEL void ss_flow_start(const SsFlowStart *job, int i, int j)
{
    ss_flow_predict(&job->scene, i, j);
    const SsLanes from_x = ss_ramp(i) * job->guess.spacing;
    const SsLanes from_y = ss_lanes((float)j * job->guess.spacing);
    SsLanes x = from_x;
    SsLanes y = from_y;
    if (job->first.spacing == job->guess.spacing) {
        x += ss_get(job->first.nodes, 0, i, j);
        y += ss_get(job->first.nodes, 1, i, j);
    } else {
        ss_flow_follow(job->first, &x, &y);
    }
    if (job->second.nodes.data) {
        ss_flow_follow(job->second, &x, &y);
    }
    ss_put(job->guess.nodes, 0, i, j, x - from_x);
    ss_put(job->guess.nodes, 1, i, j, y - from_y);
}

typedef struct {
    SsOctet values, slope_x, slope_y;
} SsPatchRow;

SS_KERNEL SsPatchRow ss_patch_row_read(const float *first, int stride)
{
    const SsPatchRow row = {ss_octet_load(first),
                            (ss_octet_load(first + 1) - ss_octet_load(first - 1)) * 0.5F,
                            (ss_octet_load(first + stride) - ss_octet_load(first - stride)) * 0.5F};
    return row;
}

/* A patch with its mean taken out, so that a change of exposure is no difference. */
typedef struct {
    SsPatchRow rows[8];
    float xx, xy, yy;
    float sum_x, sum_y;
    int left, top;
} SsPatch;

typedef struct {
    float x, y;           /* displacement, in the level's pixels */
    float cost;           /* mean squared difference */
    float pull_x, pull_y; /* the cost's gradient */
} SsPatchFit;

#define SS_NO_FIT 1e9F

SS_KERNEL void ss_patch_load(SsPatch *patch, SsPlane level, int centre_x, int centre_y)
{
    patch->left = ss_int_clamp(centre_x - 4, 1, level.width - 9);
    patch->top = ss_int_clamp(centre_y - 4, 1, level.height - 9);
    SsOctet sums[5] = {ss_octet_zero(), ss_octet_zero(), ss_octet_zero(), ss_octet_zero(), ss_octet_zero()};
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        const SsPatchRow read =
            ss_patch_row_read(ss_float_at(level, 0, patch->left, patch->top + row), level.stride);
        const SsOctet across = read.slope_x;
        const SsOctet down = read.slope_y;
        patch->rows[row] = read;
        sums[0] = sums[0] + across;
        sums[1] = sums[1] + down;
        sums[2] = sums[2] + across * across;
        sums[3] = sums[3] + across * down;
        sums[4] = sums[4] + down * down;
    }
    patch->sum_x = ss_octet_sum(sums[0]);
    patch->sum_y = ss_octet_sum(sums[1]);
    patch->xx = ss_octet_sum(sums[2]) - patch->sum_x * patch->sum_x / 64;
    patch->xy = ss_octet_sum(sums[3]) - patch->sum_x * patch->sum_y / 64;
    patch->yy = ss_octet_sum(sums[4]) - patch->sum_y * patch->sum_y / 64;
}

SS_KERNEL SsPatchFit ss_patch_try(const SsPatch *patch, SsPlane level, float x, float y)
{
    SsPatchFit fit = {x, y, SS_NO_FIT, 0, 0};
    x += (float)patch->left;
    y += (float)patch->top;
    if (!(x >= 0 && y >= 0 && x < (float)(level.width - 8) && y < (float)(level.height - 8))) {
        return fit;
    }
    const float *first = ss_float_at(level, 0, (int)x, (int)y);
    const float right = x - (float)(int)x;
    const float down = y - (float)(int)y;
    SsOctet sums[4] = {ss_octet_zero(), ss_octet_zero(), ss_octet_zero(), ss_octet_zero()};
    SsOctet above = ss_octet_load(first) * (1 - right) + ss_octet_load(first + 1) * right;
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        const SsPatchRow own = patch->rows[row];
        first += level.stride;
        const SsOctet below = ss_octet_load(first) * (1 - right) + ss_octet_load(first + 1) * right;
        const SsOctet difference = below * down + (above * (1 - down) - own.values);
        sums[0] = sums[0] + difference;
        sums[1] = sums[1] + difference * difference;
        sums[2] = sums[2] + difference * own.slope_x;
        sums[3] = sums[3] + difference * own.slope_y;
        above = below;
    }
    const float mean = ss_octet_sum(sums[0]) / 64;
    /* A little of the mean stays, or blank patches of any two colours would match. */
    fit.cost = ss_octet_sum(sums[1]) / 64 - 0.95F * mean * mean;
    fit.pull_x = ss_octet_sum(sums[2]) - mean * patch->sum_x;
    fit.pull_y = ss_octet_sum(sums[3]) - mean * patch->sum_y;
    return fit;
}

/* One damped Gauss-Newton step, of at most a pixel and a half. */
SS_KERNEL void ss_patch_step(const SsPatch *patch, SsPatchFit *fit)
{
    const float damping = 0.02F * (patch->xx + patch->yy) + 1;
    const float xx = patch->xx + damping;
    const float yy = patch->yy + damping;
    const float scale = 1 / (xx * yy - patch->xy * patch->xy);
    fit->x -= ss_clamp((yy * fit->pull_x - patch->xy * fit->pull_y) * scale, -1.5F, 1.5F);
    fit->y -= ss_clamp((xx * fit->pull_y - patch->xy * fit->pull_x) * scale, -1.5F, 1.5F);
}

/* What a search leaves at a node: a displacement, and how firmly the patch holds it each way. */
enum { SS_MATCH_X, SS_MATCH_Y, SS_MATCH_XX, SS_MATCH_XY, SS_MATCH_YY, SS_MATCH_LAYERS };

typedef struct {
    SsPlane target, source; /* brightness at one pyramid level*/
    SsPlane predicted;      /* by the scene */
    SsPlane guess;          /* by a coarser level or the frame before */
    SsPlane matches;
    float scale; /* frame pixels in one of the level's */
    int steps;
    int borrow;     /* how many nodes away to try the guess too; 0 for not at all */
    float loyalty;  /* the share of the leader's cost that a rival must get under */
    SsPlane wanted; /* of any size, above 0 where to search; or no data for everywhere */
} SsFlowSearch;

SS_KERNEL void ss_flow_try_node(const SsFlowSearch *job, const SsPatch *patch, SsPlane field, int i, int j,
                                SsPatchFit *best)
{
    i = ss_int_clamp(i, field.area.left, field.area.right - 1);
    j = ss_int_clamp(j, field.area.top, field.area.bottom - 1);
    const float x = *ss_float_at(field, 0, i, j) / job->scale;
    const float y = *ss_float_at(field, 1, i, j) / job->scale;
    if (fabsf(x - best->x) + fabsf(y - best->y) > 0.6F) {
        const SsPatchFit fit = ss_patch_try(patch, job->source, x, y);
        if (fit.cost < job->loyalty * best->cost) {
            *best = fit;
        }
    }
}

/* One node at a time. */
SS_KERNEL void ss_flow_search(const SsFlowSearch *job, int i, int j)
{
    const bool is_wanted =
        !job->wanted.data || *ss_float_at(job->wanted, 0, i * job->wanted.width / job->matches.width,
                                          j * job->wanted.height / job->matches.height) > 0;
    if (!is_wanted || job->target.width < 10 || job->target.height < 10) {
        for (int layer = 0; layer < SS_MATCH_LAYERS && ss_team_leads(); layer++) {
            *ss_float_at(job->matches, layer, i, j) =
                layer <= SS_MATCH_Y ? *ss_float_at(job->guess, layer, i, j) : 0;
        }
        return;
    }
    SsPatch patch;
    ss_patch_load(&patch, job->target, i * SS_FLOW_STRIDE, j * SS_FLOW_STRIDE);
    SsPatchFit best = ss_patch_try(&patch, job->source, *ss_float_at(job->guess, 0, i, j) / job->scale,
                                   *ss_float_at(job->guess, 1, i, j) / job->scale);
    if (best.cost < SS_NO_FIT) {
        ss_flow_try_node(job, &patch, job->predicted, i, j, &best);
        for (int side = 0; side < 4 && job->borrow; side++) {
            const int away = side & 1 ? job->borrow : -job->borrow;
            ss_flow_try_node(job, &patch, job->guess, i + (side & 2 ? away : 0), j + (side & 2 ? 0 : away),
                             &best);
        }
        ss_patch_step(&patch, &best);
        for (int step = 1; step < job->steps; step++) {
            best = ss_patch_try(&patch, job->source, best.x, best.y);
            ss_patch_step(&patch, &best);
        }
    }
    if (!ss_team_leads()) {
        return;
    }
    /* What is left of the cost stands in for the noise, so no noise level is needed here. */
    const float firmness = best.cost < SS_NO_FIT ? 1 / (best.cost + 0.3F) : 0;
    *ss_float_at(job->matches, SS_MATCH_X, i, j) = best.x * job->scale;
    *ss_float_at(job->matches, SS_MATCH_Y, i, j) = best.y * job->scale;
    *ss_float_at(job->matches, SS_MATCH_XX, i, j) = patch.xx * firmness;
    *ss_float_at(job->matches, SS_MATCH_XY, i, j) = patch.xy * firmness;
    *ss_float_at(job->matches, SS_MATCH_YY, i, j) = patch.yy * firmness;
}

typedef struct {
    SsPlane matches;
    SsPlane before, after;
    float stiffness;
    float tear; /* frame pixels: a neighbour that differs by more belongs to something else */
} SsFlowRelax;

/* Draws each node towards its neighbours, as far as its patch lets it go. Pairs of opposite
 * neighbours count together, so a flow that zooms or turns is left as it is. */
SS_KERNEL void ss_flow_relax(const SsFlowRelax *job, int i, int j)
{
    const SsLanes own_x = ss_get(job->before, 0, i, j);
    const SsLanes own_y = ss_get(job->before, 1, i, j);
    SsLanes total = ss_lanes(1e-6F);
    SsLanes sum_x = ss_lanes(0);
    SsLanes sum_y = ss_lanes(0);
    SS_UNROLL
    for (int line = 0; line < 4; line++) {
        const int across = line == 0 ? 2 : line - 2;
        const int down = line == 0 ? 0 : (line == 2 ? 2 : 1);
        const SsLanes x = (ss_get_clamped(job->before, 0, i - across, j - down) +
                           ss_get_clamped(job->before, 0, i + across, j + down)) *
                              0.5F -
                          own_x;
        const SsLanes y = (ss_get_clamped(job->before, 1, i - across, j - down) +
                           ss_get_clamped(job->before, 1, i + across, j + down)) *
                              0.5F -
                          own_y;
        const SsLanes weight = 1.0F / ss_lanes_sqrt(1.0F + (x * x + y * y) * (1 / (job->tear * job->tear)));
        total += weight;
        sum_x += weight * x;
        sum_y += weight * y;
    }
    const SsLanes match_x = ss_get(job->matches, SS_MATCH_X, i, j);
    const SsLanes match_y = ss_get(job->matches, SS_MATCH_Y, i, j);
    /* The node's own place is among the votes, or the passes would swing back and forth. */
    const SsLanes pull = total * job->stiffness;
    const SsLanes want_x = (own_x + 0.8F * sum_x / total - match_x) * pull;
    const SsLanes want_y = (own_y + 0.8F * sum_y / total - match_y) * pull;
    const SsLanes xx = ss_get(job->matches, SS_MATCH_XX, i, j) + pull;
    const SsLanes xy = ss_get(job->matches, SS_MATCH_XY, i, j);
    const SsLanes yy = ss_get(job->matches, SS_MATCH_YY, i, j) + pull;
    const SsLanes scale = 1.0F / ss_lanes_max(xx * yy - xy * xy, pull * pull);
    ss_put(job->after, 0, i, j, match_x + (yy * want_x - xy * want_y) * scale);
    ss_put(job->after, 1, i, j, match_y + (xx * want_y - xy * want_x) * scale);
}
