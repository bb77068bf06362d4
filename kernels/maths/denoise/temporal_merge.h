/*
 * The align gather's average: each neighbour is resampled where the flow points, and counts as
 * far as its patches agree with the target's. Work is by cells of 2 x 2 pixels, held as Haar
 * bands (the mean, then three details) of opponent colour, so that a neighbour whose fine detail
 * has slipped can still lend its colour.
 */
#pragma once

#include "kernels/maths/gather/noise.h"
#include "kernels/maths/motion/tone_match.h"

/* Layer 4 * channel + band. */
#define SS_CELL_BANDS 12

enum { SS_TARGET_NOISE = SS_CELL_BANDS, SS_TARGET_LAYERS };
enum { SS_CHANGE_COARSE = SS_CELL_BANDS, SS_CHANGE_FINE, SS_CHANGE_NOISE_KEPT, SS_CHANGE_LAYERS };
enum {
    SS_SUM_COARSE_WEIGHT = SS_CELL_BANDS,
    SS_SUM_FINE_WEIGHT,
    SS_SUM_COARSE_NOISE,
    SS_SUM_FINE_NOISE,
    SS_SUM_DETAIL_KEPT,
    SS_SUM_LAYERS
};

/* Orthonormal, and its own inverse. */
SS_KERNEL void ss_haar(SsLanes values[4])
{
    const SsLanes top = (values[0] + values[1]) * 0.5F;
    const SsLanes top_step = (values[0] - values[1]) * 0.5F;
    const SsLanes bottom = (values[2] + values[3]) * 0.5F;
    const SsLanes bottom_step = (values[2] - values[3]) * 0.5F;
    values[0] = top + bottom;
    values[1] = top_step + bottom_step;
    values[2] = top - bottom;
    values[3] = top_step - bottom_step;
}

typedef struct {
    SsPlane opponent;
    SsNoise noise;
    SsPlane target, sums;
} SsMergeBegin;

SS_KERNEL void ss_merge_begin(const SsMergeBegin *job, int i, int j)
{
    SS_EACH_CHANNEL (c) {
        SsLanes bands[4];
        ss_get_pairs(job->opponent, c, 2 * i, 2 * j, &bands[0], &bands[1]);
        ss_get_pairs(job->opponent, c, 2 * i, 2 * j + 1, &bands[2], &bands[3]);
        ss_haar(bands);
        SS_UNROLL
        for (int band = 0; band < 4; band++) {
            ss_put(job->target, 4 * c + band, i, j, bands[band]);
            ss_put(job->sums, 4 * c + band, i, j, ss_lanes(0));
        }
    }
    const SsLanes brightness = ss_get(job->target, 0, i, j) * (SS_ROOT_THIRD / 2);
    ss_put(job->target, SS_TARGET_NOISE, i, j, ss_noise_at_brightness(&job->noise, brightness));
    for (int layer = SS_CELL_BANDS; layer < SS_SUM_LAYERS; layer++) {
        ss_put(job->sums, layer, i, j, ss_lanes(1));
    }
}

typedef struct {
    SsPlane target;
    SsPicture source;
    SsFlow flow;
    SsPlane tone;
    SsNoise noise;
    SsPlane change; /* the neighbour less the target, and its energy as a multiple of the noise's */
} SsMergeCompare;

SS_KERNEL void ss_merge_compare(const SsMergeCompare *job, int i, int j)
{
    SsLanes middle[2] = {ss_ramp(i) * 2.0F + 1.0F, ss_lanes((float)(2 * j + 1))};
    ss_flow_follow_row(job->flow, &middle[0], &middle[1]);
    SsColour found[4];
    ss_picture_sample_cell(job->source, middle[0], middle[1], found);
    SsLanes bands[3][4];
    SS_UNROLL
    for (int pixel = 0; pixel < 4; pixel++) {
        const SsColour opponent = ss_opponent_from_rgb(ss_tone_apply(job->tone, found[pixel]));
        SS_EACH_CHANNEL (c) {
            bands[c][pixel] = opponent.channel[c];
        }
    }
    SsLanes coarse = ss_lanes(0);
    SS_EACH_CHANNEL (c) {
        ss_haar(bands[c]);
        SS_UNROLL
        for (int band = 0; band < 4; band++) {
            bands[c][band] -= ss_get(job->target, 4 * c + band, i, j);
            ss_put(job->change, 4 * c + band, i, j, bands[c][band]);
        }
        coarse += ss_lanes_square(bands[c][0]) * ((c ? 0.25F : 0.5F) / job->noise.variance[1][c]);
    }
    const SsLanes fine =
        (ss_lanes_square(bands[0][1]) + ss_lanes_square(bands[0][2]) + ss_lanes_square(bands[0][3])) *
        (1 / (3 * job->noise.variance[0][0]));
    const SsLanes kept = ss_cubic_noise_kept(middle[0] + 0.5F) * ss_cubic_noise_kept(middle[1] + 0.5F);
    const SsLanes level = ss_get(job->target, SS_TARGET_NOISE, i, j);
    const SsIntLanes seen = ss_is_inside(middle[0] - 0.5F, middle[1] - 0.5F, job->source.plane.width - 1,
                                         job->source.plane.height - 1);
    ss_put(job->change, SS_CHANGE_COARSE, i, j, ss_select(seen, coarse / (level * 2.0F), ss_lanes(1)));
    ss_put(job->change, SS_CHANGE_FINE, i, j, ss_select(seen, fine / (level * (1.0F + kept)), ss_lanes(1)));
    ss_put(job->change, SS_CHANGE_NOISE_KEPT, i, j, ss_keep(seen, kept));
}

#define SS_EXCESS_REACH 2

/* The excess of a cell's energy over the noise's, seen through a narrow and a wide window: the
 * narrow one catches small things, the wide one faint things. */
SS_KERNEL SsLanes ss_merge_excess(SsPlane change, int layer, int i, int j)
{
    SsLanes narrow = ss_lanes(0);
    SsLanes wide = ss_lanes(0);
    SS_UNROLL
    for (int row = -SS_EXCESS_REACH; row <= SS_EXCESS_REACH; row++) {
        const SsLanes inner = ss_get_clamped(change, layer, i - 1, j + row) +
                              ss_get_clamped(change, layer, i, j + row) +
                              ss_get_clamped(change, layer, i + 1, j + row);
        wide += inner + ss_get_clamped(change, layer, i - 2, j + row) +
                ss_get_clamped(change, layer, i + 2, j + row);
        if (row >= -1 && row <= 1) {
            narrow += inner;
        }
    }
    const SsLanes own = ss_get(change, layer, i, j);
    return ss_at_least(ss_lanes_max(wide * (1.0F / 25) - 0.93F,
                                    ss_lanes_max(narrow * (1.0F / 9) - 1.2F, (own - 6.0F) * 0.5F)),
                       0);
}

typedef struct {
    SsPlane change, sums;
    float coarse_trust, fine_trust; /* the weights of a neighbour that agrees; the target has 1 */
} SsMergeAdd;

SS_KERNEL void ss_merge_add(const SsMergeAdd *job, int i, int j)
{
    const SsLanes coarse_excess = ss_merge_excess(job->change, SS_CHANGE_COARSE, i, j);
    const SsLanes fine_excess = ss_merge_excess(job->change, SS_CHANGE_FINE, i, j);
    const SsLanes kept = ss_get(job->change, SS_CHANGE_NOISE_KEPT, i, j);
    const SsLanes coarse_cost = coarse_excess + fine_excess * 0.3F;
    const SsLanes fine_cost = coarse_excess * 0.7F + fine_excess * 1.15F;
    const SsLanes coarse = ss_keep(kept > 0.0F, job->coarse_trust / ss_lanes_square(1.0F + coarse_cost));
    const SsLanes fine = ss_keep(kept > 0.0F, job->fine_trust / ss_lanes_square(1.0F + fine_cost));
    SS_UNROLL
    for (int layer = 0; layer < SS_CELL_BANDS; layer++) {
        ss_add_to(job->sums, layer, i, j,
                  ss_get(job->change, layer, i, j) * (layer >= 1 && layer < 4 ? fine : coarse));
    }
    ss_add_to(job->sums, SS_SUM_COARSE_WEIGHT, i, j, coarse);
    ss_add_to(job->sums, SS_SUM_FINE_WEIGHT, i, j, fine);
    ss_add_to(job->sums, SS_SUM_COARSE_NOISE, i, j, coarse * coarse);
    ss_add_to(job->sums, SS_SUM_FINE_NOISE, i, j, fine * fine * kept);
    ss_add_to(job->sums, SS_SUM_DETAIL_KEPT, i, j, fine * kept);
}

/* For each cell, what multiplies the noise's variance after the merge, and the share of its detail that
 * resampling took. */
enum { SS_LEFT_FINE, SS_LEFT_COARSE, SS_LEFT_SOFTENED, SS_LEFT_LAYERS };

typedef struct {
    SsPlane target, sums;
    SsPlane shift;      /* how far the merge moves each cell's mean colour */
    SsPlane noise_left; /* in that shift */
} SsMergeShift;

/* The shift should be the target's noise and nothing else. Whatever shape shows in it is light
 * that changed too faintly for any one comparison to tell. */
SS_KERNEL void ss_merge_shift(const SsMergeShift *job, int i, int j)
{
    const SsLanes share = 1.0F / ss_get(job->sums, SS_SUM_COARSE_WEIGHT, i, j);
    const SsLanes variance =
        1.0F - 2.0F * share + ss_get(job->sums, SS_SUM_COARSE_NOISE, i, j) * share * share;
    SS_EACH_CHANNEL (c) {
        ss_put(job->shift, c, i, j, ss_get(job->sums, 4 * c, i, j) * share * 0.5F);
    }
    ss_put(job->noise_left, SS_LEFT_SOFTENED, i, j, ss_lanes(0));
    for (int layer = SS_LEFT_FINE; layer <= SS_LEFT_COARSE; layer++) {
        ss_put(job->noise_left, layer, i, j,
               ss_at_least(variance, 0.1F) * ss_get(job->target, SS_TARGET_NOISE, i, j));
    }
}

typedef struct {
    SsPlane target, sums;
    SsPlane drift; /* the part of the shift that is not noise, and is taken back */
    SsNoise noise;
    SsPlane opponent; /* twice the cells' size */
    SsPlane noise_left;
} SsMergeEnd;

SS_KERNEL void ss_merge_end(const SsMergeEnd *job, int i, int j)
{
    const SsLanes coarse = 1.0F / ss_get(job->sums, SS_SUM_COARSE_WEIGHT, i, j);
    const SsLanes fine = 1.0F / ss_get(job->sums, SS_SUM_FINE_WEIGHT, i, j);
    SsLanes level = ss_lanes(0);
    SS_EACH_CHANNEL (c) {
        SsLanes bands[4];
        SS_UNROLL
        for (int band = 0; band < 4; band++) {
            bands[band] = ss_get(job->target, 4 * c + band, i, j) +
                          ss_get(job->sums, 4 * c + band, i, j) * (c == 0 && band ? fine : coarse);
        }
        bands[0] -= 2.0F * ss_get(job->drift, c, i, j);
        if (c == 0) {
            level = ss_noise_at_brightness(&job->noise, bands[0] * (SS_ROOT_THIRD / 2));
        }
        ss_haar(bands);
        ss_store_zipped(ss_float_at(job->opponent, c, 2 * i, 2 * j), bands[0], bands[1]);
        ss_store_zipped(ss_float_at(job->opponent, c, 2 * i, 2 * j + 1), bands[2], bands[3]);
    }
    ss_put(job->noise_left, SS_LEFT_FINE, i, j,
           level * ss_get(job->sums, SS_SUM_FINE_NOISE, i, j) * fine * fine);
    ss_put(job->noise_left, SS_LEFT_COARSE, i, j,
           level * ss_get(job->sums, SS_SUM_COARSE_NOISE, i, j) * coarse * coarse);
    ss_put(job->noise_left, SS_LEFT_SOFTENED, i, j,
           1.0F - ss_get(job->sums, SS_SUM_DETAIL_KEPT, i, j) * fine);
}
