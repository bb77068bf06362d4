/*
 * These kernels find what in a frame is not the still world, which other frames show, and move a layer.
 */
#pragma once

#include "kernels/base/picture.h"

#define SS_WORLD_VIEWS 8

enum {
    SS_DIFFERENCE_STRANGE,  /* of 255: how far a pixel lies outside all that any view shows near its place */
    SS_DIFFERENCE_VIEWS,    /* how many see that place */
    SS_DIFFERENCE_RESTLESS, /* how far the views lie from each other, likewise */
    SS_DIFFERENCE_LAYERS
};

typedef struct {
    SsPicture picture;
    SsPicture views[SS_WORLD_VIEWS]; /* as SsWarpStatic leaves them */
    int count;
    SsPlane difference;
} SsCompareWithWorld;

typedef struct {
    SsColour low, high;
} SsColourRange;

/* Of a pixel and its diagonal neighbours, which forgives a slip of one. */
SS_KERNEL SsColourRange ss_range_round(SsPicture view, SsColour middle, int x, int y)
{
    SsColourRange range = {middle, middle};
    SS_UNROLL
    for (int tap = 0; tap < 4; tap++) {
        const SsColour beside = ss_picture_get_clamped(view, x + tap % 2 * 2 - 1, y + tap / 2 * 2 - 1);
        SS_EACH_CHANNEL (c) {
            range.low.channel[c] = ss_lanes_min(beside.channel[c], range.low.channel[c]);
            range.high.channel[c] = ss_lanes_max(beside.channel[c], range.high.channel[c]);
        }
    }
    return range;
}

SS_KERNEL SsLanes ss_distance_from_range(SsColour colour, SsColourRange range)
{
    SS_EACH_CHANNEL (c) {
        range.low.channel[c] =
            ss_lanes_min(ss_lanes_max(colour.channel[c], range.low.channel[c]), range.high.channel[c]);
    }
    return ss_lanes_sqrt(ss_colour_distance_squared(colour, range.low) * (1.0F / 3));
}

SS_KERNEL void ss_compare_with_world(const SsCompareWithWorld *job, int x, int y)
{
    const SsColour colour = ss_picture_get(job->picture, x, y);
    const SsLanes none = ss_lanes(1000);
    SsColour before = colour;
    SsLanes least = none;
    SsLanes next = none;
    SsLanes restless = none;
    SsLanes views = ss_lanes(0);
    for (int view = 0; view < job->count; view++) {
        const SsIntLanes is_seen = ss_picture_alpha(job->views[view], x, y) > 0.9F;
        const SsColour shown = ss_picture_get(job->views[view], x, y);
        const SsColourRange range = ss_range_round(job->views[view], shown, x, y);
        const SsLanes distance = ss_select(is_seen, ss_distance_from_range(colour, range), none);
        next = ss_lanes_min(next, ss_lanes_max(least, distance));
        least = ss_lanes_min(least, distance);
        restless = ss_lanes_min(
            restless, ss_select(is_seen & (views > 0.0F), ss_distance_from_range(before, range), none));
        before = ss_colour_select(is_seen, shown, before);
        views += ss_keep(is_seen, ss_lanes(1));
    }
    /* Of many views, one may match by chance, or show the same part of a slow mover. */
    ss_put(job->difference, SS_DIFFERENCE_STRANGE, x, y,
           ss_keep(views > 0.0F, ss_select(views > 3.0F, 0.5F * (least + next), least)));
    ss_put(job->difference, SS_DIFFERENCE_VIEWS, x, y, views);
    ss_put(job->difference, SS_DIFFERENCE_RESTLESS, x, y, ss_keep(views > 1.0F, restless));
}

typedef struct {
    SsPicture picture;
    SsPlane matte;
    SsPicture result;
    float across, down; /* whole pixels */
} SsLayStandIn;

SS_KERNEL void ss_lay_stand_in(const SsLayStandIn *job, int x, int y)
{
    const SsLanes from_x = ss_ramp(x) + (0.5F - job->across);
    const SsLanes from_y = ss_lanes((float)y + 0.5F - job->down);
    const SsLanes share = ss_keep(ss_is_inside(from_x, from_y, job->matte.width, job->matte.height),
                                  ss_pick(job->matte, 0, ss_index_at(job->matte, from_x, from_y)));
    ss_picture_put(
        job->result, x, y,
        ss_colour_mix(ss_picture_get(job->result, x, y),
                      ss_picture_pick(job->picture, ss_index_at(job->picture.plane, from_x, from_y)), share),
        ss_picture_alpha(job->result, x, y));
}
