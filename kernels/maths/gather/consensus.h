/*
 * These kernels find the colour that several warped views agree on, so that something which passes through
 * one of them is left out.
 */
#pragma once

#include "kernels/base/picture.h"

#define SS_CONSENSUS_VIEWS 20

typedef struct {
    SsPicture views[SS_CONSENSUS_VIEWS]; /* as SsWarpStatic leaves them */
    float votes[SS_CONSENSUS_VIEWS];     /* in finding the colour that most agree on */
    float weights[SS_CONSENSUS_VIEWS];   /* in averaging those that do */
    int count;
    SsPlane result; /* colour times coverage, then coverage, from 0 to 1 */
} SsConsensus;

/* `apart` is a squared colour distance. */
SS_KERNEL SsLanes ss_agreement(SsLanes apart)
{
    return 1.0F / ss_lanes_square(1.0F + apart * (1.0F / 2500));
}

/* Steps towards the geometric median, then a weighted mean of what lies near it. */
SS_KERNEL void ss_consensus(const SsConsensus *job, int x, int y)
{
    enum { PASSES = 5 };
    SsColour colours[SS_CONSENSUS_VIEWS];
    SsLanes seen[SS_CONSENSUS_VIEWS];
    SsLanes coverage = ss_lanes(0);
    for (int view = 0; view < job->count; view++) {
        colours[view] = ss_picture_get(job->views[view], x, y);
        seen[view] = ss_picture_alpha(job->views[view], x, y);
        coverage += seen[view];
    }
    SsColour centre = ss_colour_grey(0);
    for (int pass = 0; pass < PASSES && ss_any_within(coverage > 0.0F, x, job->result.width); pass++) {
        SsColour sum = ss_colour_grey(0);
        SsLanes total = ss_lanes(1e-20F);
        for (int view = 0; view < job->count; view++) {
            const SsLanes apart = pass ? ss_colour_distance_squared(colours[view], centre) : ss_lanes(0);
            const SsLanes weight =
                seen[view] * (pass < PASSES - 1 ? job->votes[view] / ss_lanes_sqrt(apart + 50.0F)
                                                : job->weights[view] * ss_agreement(apart));
            sum = ss_colour_add_scaled(sum, colours[view], weight);
            total += weight;
        }
        centre = ss_colour_scaled(sum, 1.0F / total);
    }
    coverage = ss_at_most(coverage * 2.0F, 1);
    ss_colour_put(job->result, 0, x, y, ss_colour_scaled(centre, coverage));
    ss_put(job->result, 3, x, y, coverage);
}

typedef struct {
    SsPicture view;
    SsPlane consensus, share;
    float weight;
} SsConsensusShare;

/* One view's weight in the mean. */
SS_KERNEL void ss_consensus_share(const SsConsensusShare *job, int x, int y)
{
    const SsColour centre = ss_colour_scaled(ss_colour_get(job->consensus, 0, x, y),
                                             1.0F / ss_at_least(ss_get(job->consensus, 3, x, y), 1e-6F));
    ss_put(job->share, 0, x, y,
           job->weight * ss_picture_alpha(job->view, x, y) *
               ss_agreement(ss_colour_distance_squared(ss_picture_get(job->view, x, y), centre)));
}
