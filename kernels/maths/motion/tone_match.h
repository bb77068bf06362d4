/*
 * These kernels match one frame's exposure and white balance to another's, with a gain and an offset for
 * each channel.
 */
#pragma once

#include "kernels/base/cubic.h"
#include "kernels/maths/motion/optical_flow.h"

/* A tone match is a plane of 3 x 2: gains, then offsets. */
SS_KERNEL SsColour ss_tone_apply(SsPlane tone, SsColour colour)
{
    SS_EACH_CHANNEL (c) {
        colour.channel[c] = colour.channel[c] * *ss_float_at(tone, 0, c, 0) + *ss_float_at(tone, 0, c, 1);
    }
    return colour;
}

/* A weight, then four sums for each channel. */
#define SS_TONE_SUMS 13

#define SS_TONES_AT_ONCE 10

typedef struct {
    SsPicture target,
        sources[SS_TONES_AT_ONCE]; /* thumbnails, in which noise and small slips have averaged out */
    SsFlow flows[SS_TONES_AT_ONCE];
    int width, height; /* of the frames */
    /* Both have a layer for each source. */
    SsPlane tones; /* the estimates so far; no data for none */
    SsPlane sums;  /* a column for each of the thumbnail's, SS_TONE_SUMS rows */
} SsToneSurvey;

/* Over the thumbnail's columns, and the sources. */
SS_KERNEL void ss_tone_survey(const SsToneSurvey *job, int column, int source)
{
    const SsPlane tone = job->tones.data ? ss_plane_layers(job->tones, source, 1) : job->tones;
    const SsPlane thumbnail = job->target.plane;
    const float across = (float)job->width / (float)thumbnail.width;
    const float down = (float)job->height / (float)thumbnail.height;
    SsLanes sums[SS_TONE_SUMS];
    for (int sum = 0; sum < SS_TONE_SUMS; sum++) {
        sums[sum] = ss_lanes(0);
    }
    for (int row = 0; row < thumbnail.height; row++) {
        SsLanes x = (ss_ramp(column) + 0.5F) * across;
        SsLanes y = ss_lanes(((float)row + 0.5F) * down);
        ss_flow_follow(job->flows[source], &x, &y);
        const SsColour wanted = ss_picture_get(job->target, column, row);
        const SsColour found = ss_picture_sample(job->sources[source], x / across, y / down);
        const SsLanes error =
            ss_colour_distance_squared(wanted, tone.data ? ss_tone_apply(tone, found) : found);
        const SsLanes weight = ss_keep(ss_is_inside(x, y, job->width, job->height),
                                       1.0F / (1.0F + error * (tone.data ? 0.04F : 0.005F)));
        sums[0] += weight;
        SS_EACH_CHANNEL (c) {
            const SsLanes level = (wanted.channel[c] + found.channel[c]) * 0.5F - 128.0F;
            const SsLanes change = wanted.channel[c] - found.channel[c];
            sums[1 + 4 * c] += weight * level;
            sums[2 + 4 * c] += weight * change;
            sums[3 + 4 * c] += weight * level * level;
            sums[4 + 4 * c] += weight * level * change;
        }
    }
    for (int sum = 0; sum < SS_TONE_SUMS; sum++) {
        ss_put(job->sums, source, column, sum, sums[sum]);
    }
}

typedef struct {
    SsPlane sums, tones;
} SsToneSolve;

/* Over the channels and the sources. The change is fitted against the mean of the two frames: against either
 * one alone, a slip in alignment would read as a loss of contrast. */
SS_KERNEL void ss_tone_solve(const SsToneSolve *job, int channel, int source)
{
    float sums[5] = {1, 0, 0, 0, 0};
    for (int sum = 0; sum < 5; sum++) {
        for (int column = 0; column < job->sums.width; column++) {
            sums[sum] += *ss_float_at(job->sums, source, column, sum ? sum + 4 * channel : 0);
        }
    }
    const float level = sums[1] / sums[0];
    const float change = sums[2] / sums[0];
    const float slope = ss_clamp(
        (sums[4] / sums[0] - level * change) / (sums[3] / sums[0] - level * level + 50), -0.6F, 0.6F);
    *ss_float_at(job->tones, source, channel, 0) = (1 + slope / 2) / (1 - slope / 2);
    *ss_float_at(job->tones, source, channel, 1) = (change - slope * (level + 128)) / (1 - slope / 2);
}
