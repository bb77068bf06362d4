/*
 * These kernels align the static scene alone. They take the flow that cameras and depth predict, and add
 * only the corrections that the static parts agree on.
 */
#pragma once

#include "kernels/maths/motion/tone_match.h"

typedef struct {
    SsFlow predicted;
    SsPlane matches, relaxed;
    SsPlane usual;                    /* the residual's broad trend; or no data */
    SsPlane target_mask, source_mask; /* of any size, above 0 where a patch must not count; or no data */
    int width, height;                /* of the frames */
    float tolerance;                  /* pixels from the trend, beyond which something has moved */
    SsPlane residual;                 /* x and y times a weight, then the weight */
} SsFlowResidual;

SS_KERNEL SsLanes ss_mask_at(SsPlane mask, int width, int height, SsLanes x, SsLanes y)
{
    return mask.data ? ss_pick(mask, 0,
                               ss_index_at(mask, x * ((float)mask.width / (float)width),
                                           y * ((float)mask.height / (float)height)))
                     : ss_lanes(0);
}

SS_KERNEL void ss_flow_residual(const SsFlowResidual *job, int i, int j)
{
    const SsLanes x = ss_ramp(i) * job->predicted.spacing;
    const SsLanes y = ss_lanes((float)j * job->predicted.spacing);
    SsLanes residual[2];
    SsLanes stray = ss_lanes(0);
    SS_UNROLL
    for (int axis = 0; axis < 2; axis++) {
        residual[axis] = ss_get(job->relaxed, axis, i, j) - ss_get(job->predicted.nodes, axis, i, j);
        stray += ss_lanes_square(residual[axis] -
                                 (job->usual.data ? ss_get(job->usual, axis, i, j) : ss_lanes(0)));
    }
    const SsLanes masked = ss_mask_at(job->target_mask, job->width, job->height, x, y) +
                           ss_mask_at(job->source_mask, job->width, job->height,
                                      x + ss_get(job->relaxed, 0, i, j), y + ss_get(job->relaxed, 1, i, j));
    const SsLanes firmness =
        ss_get(job->matches, SS_MATCH_XX, i, j) + ss_get(job->matches, SS_MATCH_YY, i, j);
    const SsLanes weight = ss_keep(
        masked <= 0.0F,
        ss_ease(firmness, 5, 45) /
            (1.0F + ss_lanes_square(ss_lanes_square(stray * (1 / (job->tolerance * job->tolerance))))));
    ss_put(job->residual, 0, i, j, residual[0] * weight);
    ss_put(job->residual, 1, i, j, residual[1] * weight);
    ss_put(job->residual, 2, i, j, weight);
}

typedef struct {
    SsFlow predicted;
    SsFlow residual; /* of any spacing */
    SsPlane result;
} SsFlowAdd;

SS_KERNEL void ss_flow_add(const SsFlowAdd *job, int i, int j)
{
    const SsTaps taps = ss_flow_taps(job->residual, ss_ramp(i) * job->predicted.spacing,
                                     ss_lanes((float)j * job->predicted.spacing));
    for (int axis = 0; axis < 2; axis++) {
        ss_put(job->result, axis, i, j,
               ss_get(job->predicted.nodes, axis, i, j) + ss_sample(job->residual.nodes, axis, taps));
    }
}

typedef struct {
    SsPicture source;
    SsPlane depth, source_depth; /* of any size; without data, the residual is the whole flow */
    SsViewPair views;
    SsFlow residual;
    SsPlane tone;        /* or no data */
    SsPlane wanted;      /* only pixels above 0 are warped; or no data for all */
    SsPlane source_mask; /* how much of a pixel must not be used; or no data */
    SsPicture warped;    /* alpha tells how well the source sees each pixel */
    SsPlane alpha;       /* gets the source's own, where it is wanted; or no data */
} SsWarpStatic;

SS_KERNEL void ss_warp_static(const SsWarpStatic *job, int x, int y)
{
    const SsPlane plane = job->warped.plane;
    const SsIntLanes wanted = (job->wanted.data ? ss_get(job->wanted, 0, x, y) : ss_lanes(1)) > 0.0F;
    if (!ss_any_within(wanted, x, plane.width)) {
        ss_picture_put(job->warped, x, y, ss_colour_grey(0), ss_lanes(0));
        return;
    }
    SsLanes at_x = ss_ramp(x) + 0.5F;
    SsLanes at_y = ss_lanes((float)y + 0.5F);
    SsLanes seen_well = ss_lanes(1);
    if (job->residual.nodes.data) {
        ss_flow_follow(job->residual, &at_x, &at_y);
    }
    if (job->depth.data) {
        const SsSighting seen = ss_view_pair_carry(&job->views, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F),
                                                   ss_get_over(job->depth, SS_DEPTH_INVERSE, plane, x, y));
        at_x += seen.x - (ss_ramp(x) + 0.5F);
        at_y += seen.y - ((float)y + 0.5F);
        /* Something nearer hides the point only if it shifts against it by more than a pixel or two. */
        const float baseline =
            job->views.to.focal_x * (fabsf(job->views.translation[0]) + fabsf(job->views.translation[1]) +
                                     0.3F * fabsf(job->views.translation[2]));
        const SsLanes nearer =
            ss_mask_at(job->source_depth, plane.width, plane.height, at_x, at_y) - seen.inverse_depth;
        seen_well = ss_keep(
            seen.in_front, 1.0F - ss_ease(nearer * baseline, 1, 3) *
                                      ss_ease(nearer / ss_at_least(seen.inverse_depth, 1e-6F), 0.04F, 0.12F));
    }
    const SsArea held = job->source.plane.area;
    const SsLanes from_edge = ss_lanes_min(ss_lanes_min(at_x - (float)held.left, (float)held.right - at_x),
                                           ss_lanes_min(at_y - (float)held.top, (float)held.bottom - at_y));
    seen_well *= ss_lanes_clamp(from_edge * 2.0F, 0, 1) *
                 ss_lanes_square(1.0F - ss_mask_at(job->source_mask, plane.width, plane.height, at_x, at_y));
    if (job->alpha.data) {
        ss_put(
            job->alpha, 0, x, y,
            ss_words_alpha(ss_words_gather(job->source.plane, ss_index_at(job->source.plane, at_x, at_y))));
    }
    const SsColour colour = ss_picture_sample(job->source, at_x, at_y);
    ss_picture_put(job->warped, x, y,
                   ss_colour_select(wanted, job->tone.data ? ss_tone_apply(job->tone, colour) : colour,
                                    ss_colour_grey(0)),
                   ss_keep(wanted, seen_well));
}
