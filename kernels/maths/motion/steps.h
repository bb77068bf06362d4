/*
 * These kernels make optical flow good enough to interpolate with: they find what a pyramid misses, and
 * sharpen its edges.
 */
#pragma once

#include "kernels/maths/motion/optical_flow.h"

typedef struct {
    SsPlane target, source; /* opponent colour, with a cell between each four of the nodes found */
    SsFlow flow;
    SsFlow found;
    int reach; /* in cells */

} SsSearchWidely;

#define SS_WIDE_SIDE 4
/* Each of these is for one cell's three channels, of 255. A flow that is off by less is left alone, and a
 * place pays a toll for each cell that it lies from the flow or from standing still. */
#define SS_WIDE_MISFIT 18.0F
#define SS_WIDE_TOLL 0.6F

/* Stops once no lane can get under `enough`. */
SS_KERNEL SsLanes ss_wide_cost(const SsSearchWidely *job, const SsLanes own[3 * SS_WIDE_SIDE * SS_WIDE_SIDE],
                               int x, int y, SsLanes cost, SsLanes enough)
{
    for (int row = 0; row < SS_WIDE_SIDE && ss_any(cost < enough); row++) {
        SS_UNROLL
        for (int tap = 0; tap < 3 * SS_WIDE_SIDE; tap++) {
            cost += ss_lanes_abs(ss_get_clamped(job->source, tap % 3, x + tap / 3, y + row) -
                                 own[3 * SS_WIDE_SIDE * row + tap]);
        }
    }
    return cost;
}

/* A pyramid loses what moves farther than its own size. So where the flow fits badly, every place is tried.
 */
SS_KERNEL void ss_search_widely(const SsSearchWidely *job, int i, int j)
{
    const int left = i - SS_WIDE_SIDE / 2;
    const int top = j - SS_WIDE_SIDE / 2;
    const float spacing = job->found.spacing;
    const SsTaps on_flow = ss_flow_taps(job->flow, ss_ramp(i) * spacing, ss_lanes((float)j * spacing));
    const SsLanes known[2] = {ss_sample(job->flow.nodes, 0, on_flow) / spacing,
                              ss_sample(job->flow.nodes, 1, on_flow) / spacing};
    SsLanes own[3 * SS_WIDE_SIDE * SS_WIDE_SIDE];
    SsLanes least = ss_lanes(0);
    for (int tap = 0; tap < SS_WIDE_SIDE * SS_WIDE_SIDE; tap++) {
        const int x = left + tap % SS_WIDE_SIDE;
        const int y = top + tap / SS_WIDE_SIDE;
        const SsTaps taps = ss_taps_at(job->source, ss_ramp(x) + 0.5F + known[0], (float)y + 0.5F + known[1]);
        SS_EACH_CHANNEL (c) {
            own[3 * tap + c] = ss_get_clamped(job->target, c, x, y);
            least += ss_lanes_abs(ss_sample(job->source, c, taps) - own[3 * tap + c]);
        }
    }
    const float taps = SS_WIDE_SIDE * SS_WIDE_SIDE;
    least = ss_keep(
        ss_is_inside(ss_ramp(i) + known[0], (float)j + known[1], job->source.width, job->source.height) &
            (ss_ramp(i) < (float)job->found.nodes.width) & (least > SS_WIDE_MISFIT * taps),
        0.9F * least);
    SsLanes best[2] = {known[0], known[1]};
    for (int down = -job->reach; down <= job->reach && ss_any(least > 0.0F); down++) {
        for (int across = -job->reach; across <= job->reach; across++) {
            const SsLanes toll =
                ss_lanes_sqrt(ss_lanes_min(ss_lanes_square((float)across - known[0]) +
                                               ss_lanes_square((float)down - known[1]),
                                           ss_lanes((float)(across * across + down * down)))) *
                (SS_WIDE_TOLL * taps);
            const SsLanes cost = ss_wide_cost(job, own, left + across, top + down, toll, least);
            const SsIntLanes wins = cost < least;
            least = ss_select(wins, cost, least);
            best[0] = ss_select(wins, ss_lanes((float)across), best[0]);
            best[1] = ss_select(wins, ss_lanes((float)down), best[1]);
        }
    }
    ss_put(job->found.nodes, 0, i, j, best[0] * spacing);
    ss_put(job->found.nodes, 1, i, j, best[1] * spacing);
}

/* A cell's displacement into a neighbouring frame, and the difference in brightness that it leaves. */
enum { SS_STEP_X, SS_STEP_Y, SS_STEP_ERROR, SS_STEP_LAYERS };

typedef struct {
    SsPlane target, source; /* brightness, with twice the cells' size */
    SsFlow flow;
    SsPlane step;
    float scale; /* frame pixels in one of the brightness */
} SsSharpenStep;

#define SS_STEP_TAPS 9
/* In the brightness's pixels: how far off a displacement is borrowed. */
#define SS_STEP_REACH 12.0F

SS_KERNEL SsLanes ss_step_tap(SsPlane brightness, SsLanes x, SsLanes y, int tap)
{
    const int row = tap / 3;
    return ss_sample(brightness, 0,
                     ss_taps_at(brightness, x + (float)(2 * (tap % 3 - 1)), y + (float)(2 * (row - 1))));
}

SS_KERNEL void ss_step_at(const SsSharpenStep *job, SsLanes x, SsLanes y, SsLanes way[2])
{
    const SsTaps taps = ss_flow_taps(job->flow, x * job->scale, y * job->scale);
    way[0] = ss_sample_row(job->flow.nodes, 0, taps) * (1 / job->scale);
    way[1] = ss_sample_row(job->flow.nodes, 1, taps) * (1 / job->scale);
}

SS_KERNEL SsLanes ss_step_cost(const SsSharpenStep *job, const SsLanes own[SS_STEP_TAPS], SsLanes x,
                               SsLanes y)
{
    SsLanes cost = ss_lanes(0);
    SS_UNROLL
    for (int tap = 0; tap < SS_STEP_TAPS; tap++) {
        cost += ss_lanes_abs(ss_step_tap(job->source, x, y, tap) - own[tap]);
    }
    return cost * (1.0F / SS_STEP_TAPS);
}

/* Patches smear motion over an edge. So each cell tries the displacements on every side, with a small window.
 */
SS_KERNEL void ss_sharpen_step(const SsSharpenStep *job, int i, int j)
{
    const SsLanes x = 2.0F * ss_ramp(i) + 1.0F;
    const SsLanes y = ss_lanes((float)(2 * j + 1));
    SsLanes own[SS_STEP_TAPS];
    SS_UNROLL
    for (int tap = 0; tap < SS_STEP_TAPS; tap++) {
        SsLanes corners[4];
        ss_get_pairs(job->target, 0, 2 * (i + tap % 3 - 1), 2 * (j + tap / 3 - 1), &corners[0], &corners[1]);
        ss_get_pairs(job->target, 0, 2 * (i + tap % 3 - 1), 2 * (j + tap / 3 - 1) + 1, &corners[2],
                     &corners[3]);
        own[tap] = 0.25F * (corners[0] + corners[1] + corners[2] + corners[3]);
    }
    SsLanes best[2];
    ss_step_at(job, x, y, best);
    SsLanes least = ss_step_cost(job, own, x + best[0], y + best[1]);
    const SsIntLanes is_inside =
        ss_is_inside(x + best[0], y + best[1], job->source.width, job->source.height);
    for (int side = 0; side < 4; side++) {
        const float away = side & 1 ? SS_STEP_REACH : -SS_STEP_REACH;
        SsLanes way[2];
        ss_step_at(job, x + (side & 2 ? away : 0), y + (side & 2 ? 0 : away), way);
        const SsIntLanes differs = is_inside & (least > 2.0F) &
                                   (ss_lanes_abs(way[0] - best[0]) + ss_lanes_abs(way[1] - best[1]) > 1.0F);
        if (ss_any_within(differs, i, job->step.width)) {
            const SsLanes cost = ss_step_cost(job, own, x + way[0], y + way[1]);
            const SsIntLanes wins = differs & (cost + 1.0F < 0.7F * least);
            best[0] = ss_select(wins, way[0], best[0]);
            best[1] = ss_select(wins, way[1], best[1]);
            least = ss_select(wins, cost, least);
        }
    }
    ss_put(job->step, SS_STEP_X, i, j, best[0] * job->scale);
    ss_put(job->step, SS_STEP_Y, i, j, best[1] * job->scale);
    ss_put(job->step, SS_STEP_ERROR, i, j, least);
}
