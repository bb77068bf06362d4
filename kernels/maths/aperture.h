/*
 * These kernels say what is in focus, and give the paper's depth of field. A circle is a pixel's blur radius
 * in pixels, and is positive in front of the focus.
 */
#pragma once

#include "kernels/maths/gather/splat.h"

#define SS_FOCUS_POINTS 16

/* The inverse depth in focus at (u, v), from the picture's centre over its width: a plane, plus a
 * bump for each point. */
typedef struct {
    float plane[3]; /* 1, u, v */
    float u[SS_FOCUS_POINTS], v[SS_FOCUS_POINTS], bump[SS_FOCUS_POINTS];
    int points;
} SsFocus;

SS_KERNEL SsLanes ss_focus_bump(SsLanes across, SsLanes down)
{
    return ss_lanes_sqrt(across * across + down * down + 0.01F);
}

SS_KERNEL SsLanes ss_focus_inverse_depth(const SsFocus *focus, SsLanes u, SsLanes v)
{
    SsLanes inverse_depth = focus->plane[0] + focus->plane[1] * u + focus->plane[2] * v;
    for (int point = 0; point < focus->points; point++) {
        inverse_depth += focus->bump[point] * ss_focus_bump(u - focus->u[point], v - focus->v[point]);
    }
    return inverse_depth;
}

SS_KERNEL SsLanes ss_focus_at(const SsFocus *focus, SsPlane picture, int x, int y)
{
    return ss_focus_inverse_depth(
        focus, (ss_ramp(x) + 0.5F) / (float)picture.width - 0.5F,
        ss_lanes(((float)y + 0.5F - (float)picture.height / 2) / (float)picture.width));
}

typedef struct {
    SsPlane depth, sharp;
    SsFocus focus;
    float gain; /* brings the limit of what looks sharp to 1 */
} SsInFocus;

SS_KERNEL void ss_in_focus(const SsInFocus *job, int x, int y)
{
    const SsLanes away =
        ss_lanes_abs(ss_get(job->depth, SS_DEPTH_INVERSE, x, y) - ss_focus_at(&job->focus, job->sharp, x, y));
    ss_put(job->sharp, 0, x, y, 1.0F - ss_ease(away * job->gain, 0.8F, 1.2F));
}

typedef struct {
    SsPlane slots, totals;
    SsFocus focus;
    float gain, largest;
} SsConeGather;

/* The paper's double cone, in the picture: a sample counts if it lands within its own circle, by
 * one over that circle's area. Beyond 4 pixels the cone is sampled on a thinner grid. */
SS_KERNEL void ss_cone_gather(const SsConeGather *job, int x, int y)
{
    const SsLanes focus = ss_focus_at(&job->focus, job->totals, x, y);
    const int wide = ss_int_max((int)(job->largest / 4) + 1, 2);
    SsLanes totals[SS_TOTAL_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    for (int tap = 0; tap < 2 * 81; tap++) {
        const int step = tap < 81 ? 1 : wide;
        const int across = (tap % 9 - 4) * step;
        const int down = (tap % 81 / 9 - 4) * step;
        if (step > 1 && across * across <= 16 && down * down <= 16) {
            continue;
        }
        const int column = x + across + SS_SPLAT_MARGIN;
        const int row = y + down + SS_SPLAT_MARGIN;
        const SsLanes inverse_depth =
            1.0F / ss_at_least(ss_get_clamped(job->slots, SS_SAMPLE_Z, column, row), SS_NEAR);
        const SsLanes radius =
            0.6F + ss_at_most(ss_lanes_abs(inverse_depth - focus) * job->gain, job->largest);
        const SsLanes weight = ss_keep(radius * radius >= (float)(across * across + down * down),
                                       ss_get_clamped(job->slots, SS_SAMPLE_WEIGHT, column, row) *
                                           (float)(step * step) / (radius * radius));
        SS_EACH_CHANNEL (c) {
            totals[c] += weight * ss_get_clamped(job->slots, c, column, row);
        }
        totals[SS_TOTAL_WEIGHT] += weight;
    }
    for (int layer = 0; layer < SS_TOTAL_LAYERS; layer++) {
        ss_add_to(job->totals, layer, x, y, totals[layer]);
    }
}
