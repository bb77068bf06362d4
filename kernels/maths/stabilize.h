/*
 * These kernels paint a steadied frame from front to back. The frame's own pixels come first, and each
 * further frame only fills what is still open.
 */
#pragma once

#include "kernels/maths/motion/tone_match.h"

/* The first three are colours times the weight, and so is the alpha. */
enum { SS_MOSAIC_WEIGHT = 3, SS_MOSAIC_ALPHA, SS_MOSAIC_LAYERS };

/* What the first frame's mirror image counts for, so that it shows only where no frame does. */
#define SS_MIRROR_WEIGHT 0.002F

typedef struct {
    SsPicture source;
    SsFlow flow;
    SsPlane tone;            /* no data for the first frame, which also starts the sums */
    float least[2], most[2]; /* the part of the source that is picture */
    float feather, opacity;
    SsPlane sums;
} SsMosaicAdd;

SS_KERNEL SsLanes ss_alpha_sample(SsPlane plane, SsLanes x, SsLanes y)
{
    const SsTaps taps = ss_taps_at(plane, x, y);
    return ss_bilinear(ss_words_alpha(ss_words_gather(plane, taps.index)),
                       ss_words_alpha(ss_words_gather(plane, taps.index + taps.right)),
                       ss_words_alpha(ss_words_gather(plane, taps.index + taps.down)),
                       ss_words_alpha(ss_words_gather(plane, taps.index + taps.down + taps.right)),
                       taps.right_share, taps.down_share);
}

SS_KERNEL void ss_mosaic_add(const SsMosaicAdd *job, int x, int y)
{
    const bool is_first = !job->tone.data;
    const SsLanes open = is_first ? ss_lanes(1) : 1.0F - ss_get(job->sums, SS_MOSAIC_WEIGHT, x, y);
    if (!ss_any_within(open > 0.0F, x, job->sums.width)) {
        return;
    }
    SsLanes place[2] = {ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F)};
    ss_flow_follow_row(job->flow, &place[0], &place[1]);
    SsLanes inside = ss_lanes(job->feather);
    for (int axis = 0; axis < 2; axis++) {
        const SsLanes before = place[axis] - job->least[axis];
        const SsLanes after = job->most[axis] - place[axis];
        inside = ss_lanes_min(inside, ss_lanes_min(before, after));
        place[axis] += 2.0F * (ss_at_most(after, 0) - ss_at_most(before, 0));
    }
    const SsLanes weight = ss_at_least(open, 0) * job->opacity *
                           ss_at_least(inside / job->feather, is_first ? SS_MIRROR_WEIGHT : 0);
    SsColour colour = ss_picture_sample(job->source, place[0], place[1]);
    colour = is_first ? colour : ss_tone_apply(job->tone, colour);
    const SsLanes values[SS_MOSAIC_LAYERS] = {colour.channel[0], colour.channel[1], colour.channel[2],
                                              ss_lanes(1),
                                              ss_alpha_sample(job->source.plane, place[0], place[1])};
    SS_UNROLL
    for (int layer = 0; layer < SS_MOSAIC_LAYERS; layer++) {
        ss_put(job->sums, layer, x, y,
               values[layer] * weight + (is_first ? ss_lanes(0) : ss_get(job->sums, layer, x, y)));
    }
}

typedef struct {
    SsPicture source, result;
    SsFlow flow;
    bool has_alpha;
} SsWarpPicture;

/* For the middle of the picture, which its own frame covers. */
SS_KERNEL void ss_warp_picture(const SsWarpPicture *job, int x, int y)
{
    SsLanes place[2] = {ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F)};
    ss_flow_follow_row(job->flow, &place[0], &place[1]);
    ss_picture_put(job->result, x, y, ss_picture_sample(job->source, place[0], place[1]),
                   job->has_alpha ? ss_alpha_sample(job->source.plane, place[0], place[1]) : ss_lanes(1));
}

typedef struct {
    SsPlane sums;
    SsPlane colours; /* to use in place of theirs; or no data */
    SsPicture result;
} SsMosaicFinish;

SS_KERNEL void ss_mosaic_finish(const SsMosaicFinish *job, int x, int y)
{
    const SsLanes share = 1.0F / ss_get(job->sums, SS_MOSAIC_WEIGHT, x, y);
    ss_picture_put(job->result, x, y,
                   job->colours.data ? ss_colour_get(job->colours, 0, x, y)
                                     : ss_colour_scaled(ss_colour_get(job->sums, 0, x, y), share),
                   ss_get(job->sums, SS_MOSAIC_ALPHA, x, y) * share);
}

typedef struct {
    SsPicture source, result;
    float left, top, step; /* in the source's pixels */
    bool has_alpha;
} SsCutWindow;

SS_KERNEL void ss_cut_window(const SsCutWindow *job, int x, int y)
{
    const SsLanes at_x = job->left + (ss_ramp(x) + 0.5F) * job->step;
    const SsLanes at_y = ss_lanes(job->top + ((float)y + 0.5F) * job->step);
    ss_picture_put(job->result, x, y, ss_picture_sample(job->source, at_x, at_y),
                   job->has_alpha ? ss_alpha_sample(job->source.plane, at_x, at_y) : ss_lanes(1));
}
