/*
 * These kernels connect a subject's outline, which is found on a small grid, with the full picture.
 */
#pragma once

#include "kernels/base/cubic.h"

/* Averages a part of a picture into three layers, and its alpha into any fourth. Past the picture, its edge
 * repeats. */
typedef struct {
    SsPicture picture;
    SsPlane colours;
    float left, top, step_x, step_y; /* in the picture's pixels */
    int taps;                        /* each way */
} SsCropPicture;

SS_KERNEL void ss_crop_picture(const SsCropPicture *job, int x, int y)
{
    SsColour sum = ss_colour_grey(0);
    const float share = 1 / (float)job->taps;
    for (int down = 0; down < job->taps; down++) {
        const SsLanes row = ss_lanes(job->top + ((float)y + ((float)down + 0.5F) * share) * job->step_y);
        for (int across = 0; across < job->taps; across++) {
            const SsLanes column = job->left + (ss_ramp(x) + ((float)across + 0.5F) * share) * job->step_x;
            sum = ss_colour_add_scaled(sum, ss_picture_sample(job->picture, column, row),
                                       ss_lanes(share * share));
        }
    }
    ss_colour_put(job->colours, 0, x, y, sum);
    if (job->colours.layers > 3) {
        const SsIntLanes middle =
            ss_index_at(job->picture.plane, job->left + (ss_ramp(x) + 0.5F) * job->step_x,
                        ss_lanes(job->top + ((float)y + 0.5F) * job->step_y));
        ss_put(job->colours, 3, x, y, ss_words_alpha(ss_words_gather(job->picture.plane, middle)));
    }
}

enum {
    SS_TRIMAP_COVERAGE,
    SS_TRIMAP_FREEDOM, /* how far colour may move the coverage */
    SS_TRIMAP_FRONT,
    SS_TRIMAP_BACK = SS_TRIMAP_FRONT + 3,
    SS_TRIMAP_LAYERS = SS_TRIMAP_BACK + 3
};

/* Near the outline, a pixel's alpha is where its colour lies between the subject's and the background's. */
typedef struct {
    SsPicture picture;
    SsPlane trimap, matte;
    float left, top, cells_x, cells_y; /* where the trimap starts, and its cells to a pixel */
} SsMatteFromTrimap;

SS_KERNEL void ss_matte_from_trimap(const SsMatteFromTrimap *job, int x, int y)
{
    const SsLanes column = (ss_ramp(x) + 0.5F - job->left) * job->cells_x;
    const SsLanes row = ss_lanes(((float)y + 0.5F - job->top) * job->cells_y);
    const SsIntLanes inside = ss_is_inside(column, row, job->trimap.width, job->trimap.height);
    if (!ss_any(inside)) {
        ss_put(job->matte, 0, x, y, ss_lanes(0));
        return;
    }
    const SsTaps taps = ss_taps_at(job->trimap, column, row);
    const SsColour colour = ss_picture_get(job->picture, x, y);
    SsLanes along = ss_lanes(0);
    SsLanes contrast = ss_lanes(1);
    SsLanes distance = ss_lanes(0);
    SS_EACH_CHANNEL (c) {
        const SsLanes back = ss_sample(job->trimap, SS_TRIMAP_BACK + c, taps);
        const SsLanes span = ss_sample(job->trimap, SS_TRIMAP_FRONT + c, taps) - back;
        along += (colour.channel[c] - back) * span;
        contrast += span * span;
        distance += ss_lanes_square(colour.channel[c] - back);
    }
    const SsLanes off_line = ss_at_least(distance - along * along / contrast, 0);
    const SsLanes trust = contrast / (contrast + 900.0F + 6.0F * off_line);
    const SsLanes coverage = ss_sample(job->trimap, SS_TRIMAP_COVERAGE, taps);
    const SsLanes by_colour = ss_lanes_clamp(along / contrast * 1.2F - 0.1F, 0, 1);
    const SsLanes alpha =
        ss_lanes_mix(coverage, by_colour, trust * ss_sample(job->trimap, SS_TRIMAP_FREEDOM, taps));
    ss_put(job->matte, 0, x, y, ss_keep(inside, ss_lanes_clamp(alpha * 1.08F - 0.04F, 0, 1)));
}
