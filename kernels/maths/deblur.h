/*
 * These kernels deblur a frame. Where an aligned neighbour shows the same thing more sharply, it takes
 * over.
 */
#pragma once

#include "kernels/maths/motion/optical_flow.h"

/* For each cell of 4 x 4 pixels. Colour comes first. */
enum { SS_CELL_EDGES = 3, SS_CELL_SLOPE, SS_CELL_SEEN, SS_CELL_LAYERS };

typedef struct {
    SsPicture picture;
    SsPlane cells; /* at half the size; the caller halves them again */
    int alpha_is_weight;
} SsSharpnessSurvey;

SS_KERNEL void ss_sharpness_survey(const SsSharpnessSurvey *job, int i, int j)
{
    SsColour mean = ss_colour_grey(0);
    SsLanes seen = ss_lanes(1);
    SsLanes brightness[4];
    SS_UNROLL
    for (int pixel = 0; pixel < 4; pixel++) {
        const SsPixelWords words = ss_words_gather(
            job->picture.plane, ss_index_at(job->picture.plane, ss_ramp(i) * 2.0F + (float)(pixel & 1),
                                            ss_lanes((float)(2 * j + (pixel >> 1)))));
        const SsColour colour = ss_colour_from_stored(job->picture.levels, ss_words_stored(words));
        mean = ss_colour_add_scaled(mean, colour, ss_lanes(0.25F));
        brightness[pixel] = ss_colour_brightness(colour);
        seen = job->alpha_is_weight ? ss_lanes_min(seen, ss_words_alpha(words)) : seen;
    }
    const SsLanes edges = (ss_lanes_square(brightness[0] + brightness[2] - brightness[1] - brightness[3]) +
                           ss_lanes_square(brightness[0] + brightness[1] - brightness[2] - brightness[3])) *
                          0.25F;
    ss_colour_put(job->cells, 0, i, j, mean);
    ss_put(job->cells, SS_CELL_EDGES, i, j, edges);
    ss_put(job->cells, SS_CELL_SLOPE, i, j, ss_lanes_sqrt(edges));
    ss_put(job->cells, SS_CELL_SEEN, i, j, seen);
}

typedef struct {
    SsPlane target, source;           /* cells, blurred a little */
    SsPlane wide_target, wide_source; /* and a lot */
    SsPlane weights;
    float trust;
    SsFlow flow;
} SsSharpnessWeigh;

/* How far the flow is from even round a position, as a slope. It is large where a mover tears it. */
SS_KERNEL SsLanes ss_flow_strain(SsFlow flow, SsLanes x, SsLanes y)
{
    const float reach = 2 * flow.spacing;
    const SsTaps taps = ss_flow_taps(flow, x, y);
    const SsLanes own[2] = {ss_sample(flow.nodes, 0, taps), ss_sample(flow.nodes, 1, taps)};
    SsLanes most = ss_lanes(0);
    for (int side = 0; side < 4; side++) {
        const float away = side & 1 ? reach : -reach;
        const SsTaps beside = ss_flow_taps(flow, x + (side & 2 ? 0 : away), y + (side & 2 ? away : 0));
        most = ss_lanes_max(most, ss_lanes_square(ss_sample(flow.nodes, 0, beside) - own[0]) +
                                      ss_lanes_square(ss_sample(flow.nodes, 1, beside) - own[1]));
    }
    return ss_lanes_sqrt(most) * (1 / reach);
}

SS_KERNEL void ss_sharpness_weigh(const SsSharpnessWeigh *job, int i, int j)
{
    const SsLanes own = ss_get(job->wide_target, SS_CELL_EDGES, i, j);
    const SsLanes ratio =
        ss_at_most((ss_get(job->wide_source, SS_CELL_EDGES, i, j) + 0.3F) / (own + 0.3F), 12);
    /* Blur hardly changes broad colour, so a change there is a slip or something that moved. */
    const SsLanes unlike =
        ss_colour_distance_squared(ss_colour_get(job->target, 0, i, j), ss_colour_get(job->source, 0, i, j)) /
        (20.0F + 0.2F * ss_get(job->source, SS_CELL_EDGES, i, j));
    const SsLanes seen = ss_ease(ss_get(job->source, SS_CELL_SEEN, i, j), 0.9F, 1);
    /* A squeezed neighbour looks sharper than it is. */
    const SsLanes strain = ss_flow_strain(job->flow, ss_ramp(i) * 4.0F + 2.0F, ss_lanes((float)(4 * j + 2)));
    ss_put(job->weights, 0, i, j,
           job->trust * seen * ss_ease(ratio, 1.05F, 1.4F) * ratio * ratio * ratio *
               ss_decay(unlike + ss_lanes_square(strain * (1 / 0.15F))));
}

typedef struct {
    SsPicture picture;
    SsPlane weights; /* of any size; or no data for 1 */
    SsPlane sums;    /* colour, then weight */
} SsAddWeighted;

SS_KERNEL void ss_add_weighted(const SsAddWeighted *job, int x, int y)
{
    const SsLanes weight = job->weights.data ? ss_get_over(job->weights, 0, job->sums, x, y) : ss_lanes(1);
    ss_colour_put(
        job->sums, 0, x, y,
        ss_colour_add_scaled(ss_colour_get(job->sums, 0, x, y), ss_picture_get(job->picture, x, y), weight));
    ss_add_to(job->sums, 3, x, y, weight);
}

typedef struct {
    SsPlane sums; /* colour, and a weight to divide by if there is a fourth layer */
    SsPicture original, result;
} SsPictureFromSums;

SS_KERNEL void ss_picture_from_sums(const SsPictureFromSums *job, int x, int y)
{
    const SsLanes share = job->sums.layers > 3 ? 1.0F / ss_get(job->sums, 3, x, y) : ss_lanes(1);
    ss_picture_put(job->result, x, y, ss_colour_scaled(ss_colour_get(job->sums, 0, x, y), share),
                   ss_picture_alpha(job->original, x, y));
}
