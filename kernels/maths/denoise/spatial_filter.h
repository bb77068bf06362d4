/*
 * These kernels denoise within one frame. Overlapping 8x8 DCT blocks lose whatever is no larger than the
 * noise that is left in them.
 */
#pragma once

#include "kernels/base/octet.h"
#include "kernels/maths/denoise/temporal_merge.h"

/* cos(k pi / 16) / 2 */
#define SS_COS1 0.49039264F
#define SS_COS2 0.46193977F
#define SS_COS3 0.41573481F
#define SS_COS4 0.35355339F
#define SS_COS5 0.27778512F
#define SS_COS6 0.19134172F
#define SS_COS7 0.09754516F

/* The odd half of the transform is a symmetric matrix, so it serves both directions. */
SS_KERNEL void ss_dct_odd_half(SsOctet a, SsOctet b, SsOctet c, SsOctet d, SsOctet result[4])
{
    result[0] = a * SS_COS1 + b * SS_COS3 + c * SS_COS5 + d * SS_COS7;
    result[1] = a * SS_COS3 - b * SS_COS7 - c * SS_COS1 - d * SS_COS5;
    result[2] = a * SS_COS5 - b * SS_COS1 + c * SS_COS7 + d * SS_COS3;
    result[3] = a * SS_COS7 - b * SS_COS5 + c * SS_COS3 - d * SS_COS1;
}

SS_KERNEL void ss_dct_columns(SsOctet rows[8])
{
    SsOctet odd[4];
    ss_dct_odd_half(rows[0] - rows[7], rows[1] - rows[6], rows[2] - rows[5], rows[3] - rows[4], odd);
    const SsOctet even[4] = {rows[0] + rows[7], rows[1] + rows[6], rows[2] + rows[5], rows[3] + rows[4]};
    rows[0] = ((even[0] + even[3]) + (even[1] + even[2])) * SS_COS4;
    rows[4] = ((even[0] + even[3]) - (even[1] + even[2])) * SS_COS4;
    rows[2] = (even[0] - even[3]) * SS_COS2 + (even[1] - even[2]) * SS_COS6;
    rows[6] = (even[0] - even[3]) * SS_COS6 - (even[1] - even[2]) * SS_COS2;
    SS_UNROLL
    for (int k = 0; k < 4; k++) {
        rows[2 * k + 1] = odd[k];
    }
}

SS_KERNEL void ss_inverse_dct_columns(SsOctet rows[8])
{
    SsOctet odd[4];
    ss_dct_odd_half(rows[1], rows[3], rows[5], rows[7], odd);
    const SsOctet outer = (rows[0] + rows[4]) * SS_COS4;
    const SsOctet inner = (rows[0] - rows[4]) * SS_COS4;
    const SsOctet outer_step = rows[2] * SS_COS2 + rows[6] * SS_COS6;
    const SsOctet inner_step = rows[2] * SS_COS6 - rows[6] * SS_COS2;
    const SsOctet even[4] = {outer + outer_step, inner + inner_step, inner - inner_step, outer - outer_step};
    SS_UNROLL
    for (int k = 0; k < 4; k++) {
        rows[k] = even[k] + odd[k];
        rows[7 - k] = even[k] - odd[k];
    }
}

/* The block's spectrum, transposed. Outside the plane it is mirrored. */
SS_KERNEL void ss_block_spectrum(SsPlane plane, int layer, int left, int top, SsOctet rows[8])
{
    if (__builtin_expect(left >= 0 && top >= 0 && left + 8 <= plane.width && top + 8 <= plane.height, 1)) {
        const float *first = ss_float_at(plane, layer, left, top);
        SS_UNROLL
        for (int row = 0; row < 8; row++) {
            rows[row] = ss_octet_load(first + (ptrdiff_t)row * plane.stride);
        }
    } else {
        SS_UNROLL
        for (int row = 0; row < 8; row++) {
            rows[row] = ss_octet_load_mirrored(
                ss_float_at(plane, layer, 0, ss_mirror_index(top + row, plane.height)), left, plane.width);
        }
    }
    ss_dct_columns(rows);
    ss_block_transpose(rows);
    ss_dct_columns(rows);
}

SS_KERNEL void ss_block_from_spectrum(SsOctet rows[8])
{
    ss_inverse_dct_columns(rows);
    ss_block_transpose(rows);
    ss_inverse_dct_columns(rows);
}

/* Planes of block sums have this margin all round, so that no block needs cutting. */
#define SS_BLOCK_MARGIN 8

/* Adds a block to layer 0 and its weight to layer 1, under a window that hides its edges. */
SS_KERNEL void ss_block_add(SsPlane sums, int left, int top, const SsOctet rows[8], float weight)
{
    static const float taper[8] = {0.3F, 0.65F, 0.9F, 1, 1, 0.9F, 0.65F, 0.3F};
    const SsOctet window = ss_octet_load(taper) * weight;
    float *values = ss_float_at(sums, 0, left + SS_BLOCK_MARGIN, top + SS_BLOCK_MARGIN);
    float *weights = ss_float_at(sums, 1, left + SS_BLOCK_MARGIN, top + SS_BLOCK_MARGIN);
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        const SsOctet share = window * taper[row];
        ss_octet_store(values, ss_octet_load(values) + rows[row] * share);
        ss_octet_store(weights, ss_octet_load(weights) + share);
        values += sums.stride;
        weights += sums.stride;
    }
}

#define SS_MOST_BLOCK_GRIDS 16

typedef struct {
    int layer;            /* of the noisy plane */
    int shift_x, shift_y; /* 0 to 7 */
} SsBlockGrid;

typedef struct {
    SsPlane noisy;
    SsPlane pilot;      /* an earlier estimate, which makes this a Wiener pass; or no data */
    SsPlane noise_left; /* half the size of `noisy` */
    SsPlane sums;       /* two layers for each grid */
    float fine[3][64],
        coarse[3][64]; /* in each layer: a coefficient's variance, for each unit of noise left */
    float lift[64];    /* what a coefficient gains in the Wiener pass, for each unit of softening */
    float threshold;   /* in variances */
    int grid_rows;     /* the launch has the grids one below the other */
    SsBlockGrid grids[SS_MOST_BLOCK_GRIDS];
} SsShrinkBlocks;

SS_KERNEL float ss_block_noise_left(SsPlane noise_left, int layer, int left, int top)
{
    const int columns[2] = {ss_int_clamp((left + 2) / 2, 0, noise_left.width - 1),
                            ss_int_clamp((left + 5) / 2, 0, noise_left.width - 1)};
    const float *upper =
        ss_float_at(noise_left, layer, 0, ss_int_clamp((top + 2) / 2, 0, noise_left.height - 1));
    const float *lower =
        ss_float_at(noise_left, layer, 0, ss_int_clamp((top + 5) / 2, 0, noise_left.height - 1));
    return ((upper[columns[0]] + upper[columns[1]]) + (lower[columns[0]] + lower[columns[1]])) / 4;
}

/* Each coefficient's power, and a share of its neighbours': a weak one beside strong ones is likelier to be
 * picture. */
SS_KERNEL void ss_block_powers(const SsOctet spectrum[8], float share, SsOctet powers[8])
{
    SsOctet hints[8];
    static const float without_mean[8] = {0, 1, 1, 1, 1, 1, 1, 1};
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        powers[row] = spectrum[row] * spectrum[row];
        hints[row] = (row ? powers[row] : powers[row] * ss_octet_load(without_mean)) * share;
    }
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        powers[row] = powers[row] + ss_octet_neighbours(hints[row]) + 1e-6F;
        if (row > 0) {
            powers[row] = powers[row] + hints[row - 1];
        }
        if (row < 7) {
            powers[row] = powers[row] + hints[row + 1];
        }
    }
}

SS_KERNEL SsOctet ss_octet_fourth_power(SsOctet value)
{
    return (value * value) * (value * value);
}

/* One block at a time. The blocks of one grid do not overlap, so the sums need no atomics. */
SS_KERNEL void ss_shrink_blocks(const SsShrinkBlocks *job, int i, int j)
{
    const int place = j / job->grid_rows;
    const SsBlockGrid grid = job->grids[place];
    const int left = 8 * i - grid.shift_x;
    const int top = 8 * (j - place * job->grid_rows) - grid.shift_y;
    if (left >= job->noisy.width || top >= job->noisy.height) {
        return;
    }
    const float fine = ss_block_noise_left(job->noise_left, SS_LEFT_FINE, left, top);
    const float coarse = ss_block_noise_left(job->noise_left, SS_LEFT_COARSE, left, top);
    const float softened = ss_block_noise_left(job->noise_left, SS_LEFT_SOFTENED, left, top);
    SsOctet powers[8];
    SsOctet rows[8];
    ss_block_spectrum(job->pilot.data ? job->pilot : job->noisy, grid.layer, left, top, rows);
    ss_block_powers(rows, job->pilot.data ? 0.1F : 0.8F, powers);
    if (job->pilot.data) {
        ss_block_spectrum(job->noisy, grid.layer, left, top, rows);
    }
    SsOctet passed = ss_octet_zero();
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        const ptrdiff_t first = (ptrdiff_t)8 * row;
        const SsOctet variance = ss_octet_load(job->fine[grid.layer] + first) * (fine * job->threshold) +
                                 ss_octet_load(job->coarse[grid.layer] + first) * (coarse * job->threshold);
        SsOctet gain;
        if (job->pilot.data) {
            gain =
                powers[row] / (powers[row] + variance) * (ss_octet_load(job->lift + first) * softened + 1.0F);
        } else {
            const SsOctet steep = ss_octet_fourth_power(powers[row]);
            gain = steep / (steep + ss_octet_fourth_power(variance));
        }
        rows[row] = rows[row] * gain;
        passed = passed + gain * gain;
    }
    ss_block_from_spectrum(rows);
    ss_block_add(ss_plane_layers(job->sums, 2 * place, 2), left, top, rows,
                 1 / ((ss_octet_sum(passed) + 0.5F) * (coarse + 1e-3F)));
}

typedef struct {
    SsPlane sums, result;
    int grid_counts[3]; /* for each layer of the result, how many pairs of the sums' layers are its own */
} SsResolveBlocks;

/* Leaves the sums at zero for the next pass. */
SS_KERNEL void ss_resolve_blocks(const SsResolveBlocks *job, int x, int y)
{
    int next = 0;
    for (int layer = 0; layer < job->result.layers; layer++) {
        SsLanes totals[2] = {ss_lanes(0), ss_lanes(0)};
        for (int grid = 0; grid < job->grid_counts[layer]; grid++) {
            SS_UNROLL
            for (int part = 0; part < 2; part++) {
                float *sums = ss_float_at(job->sums, next++, x + SS_BLOCK_MARGIN, y + SS_BLOCK_MARGIN);
                totals[part] += ss_load(sums);
                ss_store(sums, ss_keep(ss_ramp(x) >= (float)job->result.width, ss_load(sums)));
            }
        }
        ss_put(job->result, layer, x, y, totals[0] / totals[1]);
    }
}

typedef struct {
    SsPlane fine;   /* changed in place */
    SsPlane halved; /* `fine` at half its size */
    SsPlane coarse; /* the same, cleaned at that size */
} SsAdoptCoarse;

/* Over the coarse pixels. Blotches wider than a block show only at half the size. */
SS_KERNEL void ss_adopt_coarse(const SsAdoptCoarse *job, int i, int j)
{
    for (int layer = 0; layer < job->fine.layers; layer++) {
        SsLanes left[3];
        SsLanes right[3];
        SS_UNROLL
        for (int row = 0; row < 3; row++) {
            SsLanes change[3];
            SS_UNROLL
            for (int column = 0; column < 3; column++) {
                change[column] = ss_get_clamped(job->coarse, layer, i + column - 1, j + row - 1) -
                                 ss_get_clamped(job->halved, layer, i + column - 1, j + row - 1);
            }
            left[row] = change[0] * 0.35F + change[1] * 0.55F + change[2] * 0.1F;
            right[row] = change[0] * 0.1F + change[1] * 0.55F + change[2] * 0.35F;
        }
        for (int row = 0; row < 2 && 2 * j + row < job->fine.height; row++) {
            const float above = row ? 0.1F : 0.35F;
            const float below = row ? 0.35F : 0.1F;
            float *pixels = ss_float_at(job->fine, layer, 2 * i, 2 * j + row);
            SsLanes even;
            SsLanes odd;
            ss_unzip(ss_load(pixels), ss_load(pixels + SS_LANES), &even, &odd);
            ss_store_zipped(pixels, even + left[0] * above + left[1] * 0.55F + left[2] * below,
                            odd + right[0] * above + right[1] * 0.55F + right[2] * below);
        }
    }
}

typedef struct {
    SsPlane opponent;
    SsPicture original, result;     /* alpha comes from the original */
    float dark_sigma, bright_sigma; /* of noise that was clipped at black and at white; 0 for none */
    float luma, colour;             /* the shares of the change that are made */
    bool shows_removed;
    float ripple; /* the variance that blocks leave in flat brightness; 0 for none */
} SsJoinPicture;

/* Noise cut off at a limit leaves its mean too far from the limit. This is the way back, for a
 * mean that lies `distance` inside it. */
SS_KERNEL SsLanes ss_clipping_bias(SsLanes distance, float sigma)
{
    const SsLanes spread = distance * (1 / ss_max(sigma, 1e-3F));
    const SsLanes beyond = ss_at_least(spread - 0.4F, 0);
    return ss_lanes_min(ss_at_least(distance, 0), 0.4F * sigma * ss_decay(beyond * (2.5F + 0.1F * beyond)));
}

/* Lee's filter on 3 x 3 pixels: it evens out what varies by less than `ripple`, and spares the rest. */
SS_KERNEL SsLanes ss_without_ripple(SsPlane plane, int x, int y, float ripple)
{
    const SsLanes own = ss_get(plane, 0, x, y);
    if (ripple <= 0) {
        return own;
    }
    SsLanes mean = ss_lanes(0);
    SsLanes energy = ss_lanes(0);
    SS_UNROLL
    for (int side = 0; side < 8; side++) {
        const int across = (side + side / 4) % 3 - 1;
        const int down = (side + side / 4) / 3 - 1;
        const SsLanes step = ss_get_clamped(plane, 0, x + across, y + down) - own;
        const SsLanes weighted = step * (across && down ? 0.0625F : 0.125F);
        mean += weighted;
        energy += weighted * step;
    }
    return own + mean * (1.35F * ripple) / (ss_at_least(energy - mean * mean, 0) + ripple);
}

SS_KERNEL void ss_join_picture(const SsJoinPicture *job, int x, int y)
{
    const SsColour original = ss_picture_get(job->original, x, y);
    SsColour colour = ss_opponent_from_rgb(original);
    SS_EACH_CHANNEL (c) {
        const SsLanes clean =
            c ? ss_get(job->opponent, c, x, y) : ss_without_ripple(job->opponent, x, y, job->ripple);
        colour.channel[c] += (clean - colour.channel[c]) * (c ? job->colour : job->luma);
    }
    colour = ss_rgb_from_opponent(colour);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] += ss_clipping_bias(255.0F - colour.channel[c], job->bright_sigma) -
                             ss_clipping_bias(colour.channel[c], job->dark_sigma);
        colour.channel[c] = job->shows_removed ? 128.0F + 4.0F * (original.channel[c] - colour.channel[c])
                                               : colour.channel[c];
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->original, x, y));
}
