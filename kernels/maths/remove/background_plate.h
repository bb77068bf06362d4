/*
 * These kernels find the depth behind a removed object, and blend the background into its hole.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

typedef struct {
    SsPlane offers; /* a layer of inverse depth from each other frame; 0 for none */
    SsPlane own, hole;
    SsPlane result; /* inverse depth and confidence times a weight, then the weight */
} SsDepthVote;

/* In the hole, the offer that lies nearest the others. */
SS_KERNEL void ss_depth_vote(const SsDepthVote *job, int x, int y)
{
    SsLanes best = ss_lanes(0);
    SsLanes most = ss_lanes(0);
    for (int offer = 0; offer < job->offers.layers; offer++) {
        const SsLanes value = ss_get(job->offers, offer, x, y);
        SsLanes backing = ss_lanes(0);
        SsLanes sum = ss_lanes(0);
        for (int other = 0; other < job->offers.layers; other++) {
            const SsLanes rival = ss_get(job->offers, other, x, y);
            const SsLanes weight =
                ss_keep((rival > 0.0F) & (value > 0.0F),
                        1.0F / (1.0F + ss_lanes_square((rival - value) / (0.02F * value + 1e-6F))));
            backing += weight;
            sum += weight * rival;
        }
        best = ss_select(backing > most, sum / ss_at_least(backing, 1e-6F), best);
        most = ss_lanes_max(backing, most);
    }
    const SsIntLanes in_hole = ss_get(job->hole, 0, x, y) > 0.0F;
    const SsLanes weight = ss_select(in_hole, ss_ease(most, 0.8F, 2.5F), ss_lanes(1));
    ss_put(job->result, SS_DEPTH_INVERSE, x, y,
           weight * ss_select(in_hole, best, ss_get(job->own, SS_DEPTH_INVERSE, x, y)));
    ss_put(job->result, SS_DEPTH_CONFIDENCE, x, y,
           weight * ss_select(in_hole, 0.5F * weight, ss_get(job->own, SS_DEPTH_CONFIDENCE, x, y)));
    ss_put(job->result, SS_DEPTH_LAYERS, x, y, weight);
}

typedef struct {
    SsPicture original;
    SsPlane hole;
    SsPlane behind; /* as SsConsensus leaves it */
    SsPlane seam;   /* SsSeamSurvey writes it weighted; SsSeamMend reads it filled */
    SsPlane patched;
} SsSeamSurvey, SsSeamMend;

/* Just outside the hole, both the frame and its stand-in are known. Their difference, spread over
 * the hole, hides the seam. */
SS_KERNEL void ss_seam_survey(const SsSeamSurvey *job, int x, int y)
{
    const SsLanes coverage = ss_get(job->behind, 3, x, y);
    const SsColour gap =
        ss_colour_add_scaled(ss_picture_get(job->original, x, y), ss_colour_get(job->behind, 0, x, y),
                             -1.0F / ss_at_least(coverage, 1e-6F));
    /* Misplaced edges must not bleed into the hole. */
    const SsLanes weight =
        ss_keep(ss_get(job->hole, 0, x, y) <= 0.0F,
                coverage / (1.0F + ss_colour_distance_squared(gap, ss_colour_grey(0)) * (1.0F / 400)));
    ss_colour_put(job->seam, 0, x, y, ss_colour_scaled(gap, weight));
    ss_put(job->seam, 3, x, y, weight);
}

/* Leaves a weight of 0 where no frame saw. */
SS_KERNEL void ss_seam_mend(const SsSeamMend *job, int x, int y)
{
    const SsIntLanes in_hole = ss_get(job->hole, 0, x, y) > 0.0F;
    const SsLanes coverage = ss_get(job->behind, 3, x, y);
    const SsColour mended = ss_colour_add_scaled(ss_colour_get(job->behind, 0, x, y),
                                                 ss_colour_get(job->seam, 0, x, y), coverage);
    ss_colour_put(job->patched, 0, x, y,
                  ss_colour_select(in_hole, mended, ss_picture_get(job->original, x, y)));
    ss_put(job->patched, 3, x, y, ss_select(in_hole, coverage, ss_lanes(1)));
}

typedef struct {
    SsPlane patched, smooth; /* as SsSeamMend leaves it; and filled, then blurred */
    SsPlane depth;           /* of any size */
    SsViewPair shifts[2];    /* to the same camera, moved one way and the other */
    SsPlane filled;          /* changed in place */
} SsBorrowGrain;

/* What no frame saw takes the fine grain of the surface beside it. The step to there is fixed in
 * the scene, so the grain stays on the surface while the camera moves. */
SS_KERNEL void ss_borrow_grain(const SsBorrowGrain *job, int x, int y)
{
    const SsPlane plane = job->filled;
    SsLanes wanted = 1.0F - ss_get(job->patched, 3, x, y);
    for (int side = 0; side < 2 && ss_any_within(wanted > 0.0F, x, plane.width); side++) {
        const SsSighting beside =
            ss_view_pair_carry(&job->shifts[side], ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F),
                               ss_get_over(job->depth, SS_DEPTH_INVERSE, plane, x, y));
        const SsTaps taps = ss_taps_at(plane, beside.x, beside.y);
        const SsLanes known = ss_sample(job->patched, 3, taps);
        const SsLanes share = ss_keep(
            beside.in_front & ss_is_inside(beside.x, beside.y, plane.width, plane.height), wanted * known);
        SS_EACH_CHANNEL (c) {
            const SsLanes grain = ss_sample(job->patched, c, taps) / ss_at_least(known, 1e-3F) -
                                  ss_sample(job->smooth, c, taps);
            /* Anything stronger is a line or an edge, which would be out of place and would shimmer. */
            ss_add_to(plane, c, x, y,
                      share * grain / (1.0F + ss_lanes_square(ss_lanes_square(grain * 0.05F))));
        }
        wanted -= share;
    }
}
