/*
 * These kernels measure noise, from the difference between two sightings of the same block.
 */
#pragma once

#include "kernels/base/channel.h"
#include "kernels/maths/motion/optical_flow.h"

#define SS_NOISE_BLOCK 16
#define SS_NOISE_SCALES 3
#define SS_NOISE_BINS 9

typedef struct {
    /* Of orthonormal Haar details, finest first, in each channel at its own size. Equal for white noise. */
    float variance[SS_NOISE_SCALES][3];
    /* Multiplies the variance, at brightness 0, 255 / 8, ... 255. */
    float by_brightness[SS_NOISE_BINS];
    /* From 0 to 1: whether a codec hands it on from frame to frame, and whether whole frames are repeated. */
    float lasting, repeated;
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
    SsChannel target[3], source[3];
    SsFlow flow;
    int spacing; /* of the blocks, in the first channel's pixels */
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
    const int half = SS_NOISE_BLOCK / 2;
    const float centre[2] = {(float)(i * job->spacing + half), (float)(j * job->spacing + half)};
    const int node_i = ss_int_min((int)roundf(centre[0] / job->flow.spacing), job->flow.nodes.width - 1);
    const int node_j = ss_int_min((int)roundf(centre[1] / job->flow.spacing), job->flow.nodes.height - 1);
    for (int channel = 0; channel < 3; channel++) {
        const SsChannel target = job->target[channel];
        const SsChannel source = job->source[channel];
        const int sides[2] = {target.plane.width, target.plane.height};
        const int whole[2] = {job->target[0].plane.width, job->target[0].plane.height};
        int own[2];
        int other[2];
        bool is_seen = true;
        for (int axis = 0; axis < 2; axis++) {
            const float scale = sides[axis] < whole[axis] ? 0.5F : 1;
            const int last = ss_int_max(sides[axis] - SS_NOISE_BLOCK, 0);
            own[axis] = ss_int_clamp((int)(centre[axis] * scale) - half, 0, last);
            const int wanted =
                own[axis] + (int)floorf(*ss_float_at(job->flow.nodes, axis, node_i, node_j) * scale + 0.5F);
            other[axis] = ss_int_clamp(wanted, 0, last);
            is_seen = is_seen && other[axis] == wanted;
        }
        float blocks[2][SS_NOISE_BLOCK][SS_NOISE_BLOCK];
        const float gain = SS_ROOT_HALF / target.levels.step;
        for (int y = 0; y < SS_NOISE_BLOCK; y++) {
            for (int x = 0; x < SS_NOISE_BLOCK; x += SS_LANES) {
                const SsLanes first = ss_codes_get(target.plane, target.deep, own[0] + x, own[1] + y);
                const SsLanes second = ss_codes_get(source.plane, source.deep, other[0] + x, other[1] + y);
                ss_store(&blocks[0][y][x], (first - second) * gain);
                ss_store(&blocks[1][y][x], (first + second - 2 * target.levels.black) * gain);
            }
        }
        for (int scale = 0; scale < SS_NOISE_SCALES; scale++) {
            for (int sum = 0; sum < 2; sum++) {
                *ss_float_at(job->survey, (sum ? SS_SURVEY_SUM : SS_SURVEY_DIFFERENCE) + 3 * scale + channel,
                             i, j) = ss_haar_detail_energy(blocks[sum], SS_NOISE_BLOCK >> scale);
            }
        }
        /* Three Haar steps have left four values, each eight times the mean of a quarter. */
        const float total = blocks[1][0][0] + blocks[1][0][1] + blocks[1][1][0] + blocks[1][1][1];
        if (channel == 0) {
            *ss_float_at(job->survey, SS_SURVEY_BRIGHTNESS, i, j) =
                is_seen ? ss_max(total, 0) * (SS_ROOT_HALF * SS_ROOT_THIRD / 32) : -1;
        }
    }
}
