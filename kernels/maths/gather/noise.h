/*
 * These kernels measure noise, from the difference between two sightings of the same block.
 */
#pragma once

#include "kernels/maths/motion/optical_flow.h"

#define SS_NOISE_BLOCK 16
#define SS_NOISE_SCALES 3
#define SS_NOISE_BINS 9

typedef struct {
    /* Of orthonormal Haar details, finest first, in each opponent channel. Equal for white noise. */
    float variance[SS_NOISE_SCALES][3];
    /* Multiplies the variance, at brightness 0, 255 / 8, ... 255. */
    float by_brightness[SS_NOISE_BINS];
    float spacing; /* frames between sightings whose noise is their own */
} SsNoise;

SS_KERNEL SsLanes ss_noise_at_brightness(const SsNoise *noise, SsLanes brightness)
{
    const SsLanes bin = ss_lanes_clamp(brightness * ((SS_NOISE_BINS - 1) / 255.0F), 0, SS_NOISE_BINS - 1);
    SsLanes factor = ss_lanes(0);
    SS_UNROLL
    for (int index = 0; index < SS_NOISE_BINS; index++) {
        factor += ss_at_least(1.0F - ss_lanes_abs(bin - (float)index), 0) * noise->by_brightness[index];
    }
    return factor;
}

/* For each block: its brightness (negative if the other frame does not see it), then the detail
 * energy of the two sightings' difference and of their sum, each by scale and channel. */
enum {
    SS_SURVEY_BRIGHTNESS,
    SS_SURVEY_DIFFERENCE,
    SS_SURVEY_SUM = SS_SURVEY_DIFFERENCE + 3 * SS_NOISE_SCALES,
    SS_SURVEY_LAYERS = SS_SURVEY_SUM + 3 * SS_NOISE_SCALES
};

typedef struct {
    SsPlane target, source; /* opponent colour */
    SsFlow flow;
    SsPlane survey;
} SsNoiseSurvey;

/* Replaces the block's top left quarter by its Haar averages. Returns the details' mean square. */
SS_KERNEL float ss_haar_detail_energy(float block[SS_NOISE_BLOCK][SS_NOISE_BLOCK], int size)
{
    float energy = 0;
    for (int y = 0; y < size; y += 2) {
        for (int x = 0; x < size; x += 2) {
            const float a = block[y][x];
            const float b = block[y][x + 1];
            const float c = block[y + 1][x];
            const float d = block[y + 1][x + 1];
            energy += ss_square(a + b - c - d) + ss_square(a - b + c - d) + ss_square(a - b - c + d);
            block[y / 2][x / 2] = (a + b + c + d) / 2;
        }
    }
    return energy / (float)(3 * size * size);
}

/* One block at a time. It moves by whole pixels, because resampling would smooth the noise. */
SS_KERNEL void ss_noise_survey(const SsNoiseSurvey *job, int i, int j)
{
    const int left = i * SS_NOISE_BLOCK;
    const int top = j * SS_NOISE_BLOCK;
    const int node_i = ss_int_min((int)roundf(((float)left + SS_NOISE_BLOCK / 2.0F) / job->flow.spacing),
                                  job->flow.nodes.width - 1);
    const int node_j = ss_int_min((int)roundf(((float)top + SS_NOISE_BLOCK / 2.0F) / job->flow.spacing),
                                  job->flow.nodes.height - 1);
    const int wanted_left = left + (int)floorf(*ss_float_at(job->flow.nodes, 0, node_i, node_j) + 0.5F);
    const int wanted_top = top + (int)floorf(*ss_float_at(job->flow.nodes, 1, node_i, node_j) + 0.5F);
    const int source_left = ss_int_clamp(wanted_left, 0, job->source.width - SS_NOISE_BLOCK);
    const int source_top = ss_int_clamp(wanted_top, 0, job->source.height - SS_NOISE_BLOCK);
    float brightness = 0;
    for (int pass = 0; pass < 6; pass++) {
        const int channel = pass / 2;
        const bool summing = pass & 1;
        float block[SS_NOISE_BLOCK][SS_NOISE_BLOCK];
        for (int y = 0; y < SS_NOISE_BLOCK; y++) {
            const float *own = ss_float_at(job->target, channel, left, top + y);
            const float *other = ss_float_at(job->source, channel, source_left, source_top + y);
            for (int x = 0; x < SS_NOISE_BLOCK; x++) {
                block[y][x] = (summing ? own[x] + other[x] : own[x] - other[x]) * SS_ROOT_HALF;
                brightness += pass == 0 ? own[x] : 0;
            }
        }
        for (int scale = 0; scale < SS_NOISE_SCALES; scale++) {
            const int layer = (summing ? SS_SURVEY_SUM : SS_SURVEY_DIFFERENCE) + 3 * scale + channel;
            *ss_float_at(job->survey, layer, i, j) = ss_haar_detail_energy(block, SS_NOISE_BLOCK >> scale);
        }
    }
    const bool seen = source_left == wanted_left && source_top == wanted_top;
    *ss_float_at(job->survey, SS_SURVEY_BRIGHTNESS, i, j) =
        seen ? ss_max(brightness, 0) * (SS_ROOT_THIRD / (SS_NOISE_BLOCK * SS_NOISE_BLOCK)) : -1;
}
