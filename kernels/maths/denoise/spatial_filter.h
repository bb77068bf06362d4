/*
 * These kernels denoise within one frame. Overlapping 8x8 DCT blocks lose whatever is no larger than the
 * noise that is left in them.
 */
#pragma once

#include "kernels/base/octet.h"
#include "kernels/maths/gather/noise.h"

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
SS_KERNEL void ss_block_spectrum(SsPlane plane, int left, int top, SsOctet rows[8])
{
    if (__builtin_expect(left >= 0 && top >= 0 && left + 8 <= plane.width && top + 8 <= plane.height, 1)) {
        const float *first = ss_float_at(plane, 0, left, top);
        SS_UNROLL
        for (int row = 0; row < 8; row++) {
            rows[row] = ss_octet_load(first + (ptrdiff_t)row * plane.stride);
        }
    } else {
        SS_UNROLL
        for (int row = 0; row < 8; row++) {
            rows[row] = ss_octet_load_mirrored(
                ss_float_at(plane, 0, 0, ss_mirror_index(top + row, plane.height)), left, plane.width);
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

typedef struct {
    SsPlane noisy;
    SsPlane pilot;      /* an earlier estimate, which makes this a Wiener pass; or no data */
    SsPlane noise_left; /* a quarter the size of `noisy` */
    SsPlane result;
    int shift_x, shift_y; /* of the grid, from 0 to 7 */
    int is_first;         /* grid; the others add to it */
    float shares[64];     /* this grid's, of each pixel of a block */
    float variances[64];  /* a coefficient's threshold, for each unit of noise left */
    float gains[64];      /* on what passes, to make up for the blur of resampling */
} SsShrinkBlocks;

SS_KERNEL void ss_block_add(const SsShrinkBlocks *job, int left, int top, const SsOctet rows[8])
{
    const SsPlane result = job->result;
    const bool is_inside = left >= 0 && top >= 0 && left + 8 <= result.width && top + 8 <= result.height;
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        const SsOctet part = rows[row] * ss_octet_load(job->shares + (ptrdiff_t)8 * row);
        if (__builtin_expect(is_inside, 1)) {
            float *first = ss_float_at(result, 0, left, top + row);
            ss_octet_store(first, job->is_first ? part : part + ss_octet_load(first));
        } else if (top + row >= 0 && top + row < result.height) {
            float values[8];
            ss_octet_store(values, part);
            SS_EACH_MEMBER (i) {
                if (left + i >= 0 && left + i < result.width) {
                    float *value = ss_float_at(result, 0, left + i, top + row);
                    *value = job->is_first ? values[i] : values[i] + *value;
                }
            }
        }
    }
}

SS_KERNEL float ss_block_noise_left(SsPlane noise_left, int left, int top)
{
    const int columns[2] = {ss_int_clamp((left + 2) / 4, 0, noise_left.width - 1),
                            ss_int_clamp((left + 5) / 4, 0, noise_left.width - 1)};
    const float *upper = ss_float_at(noise_left, 0, 0, ss_int_clamp((top + 2) / 4, 0, noise_left.height - 1));
    const float *lower = ss_float_at(noise_left, 0, 0, ss_int_clamp((top + 5) / 4, 0, noise_left.height - 1));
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

/* One block at a time. The blocks of one grid do not overlap, so the result needs no atomics. */
SS_KERNEL void ss_shrink_blocks(const SsShrinkBlocks *job, int i, int j)
{
    const int left = 8 * i - job->shift_x;
    const int top = 8 * j - job->shift_y;
    if (job->is_first) {
        ss_prefetch_band(job->result, sizeof(float), left, top + 8);
        ss_prefetch_band(job->noisy, sizeof(float), left, top + 8);
    }
    const float noise = ss_block_noise_left(job->noise_left, left, top);
    SsOctet powers[8];
    SsOctet rows[8];
    ss_block_spectrum(job->pilot.data ? job->pilot : job->noisy, left, top, rows);
    ss_block_powers(rows, job->pilot.data ? 0.1F : 0.8F, powers);
    if (job->pilot.data) {
        ss_block_spectrum(job->noisy, left, top, rows);
    }
    SS_UNROLL
    for (int row = 0; row < 8; row++) {
        SsOctet variance = ss_octet_load(job->variances + (ptrdiff_t)8 * row) * noise;
        if (!job->pilot.data) {
            powers[row] = ss_octet_fourth_power(powers[row]);
            variance = ss_octet_fourth_power(variance);
        }
        rows[row] = rows[row] * ss_octet_load(job->gains + (ptrdiff_t)8 * row) *
                    (powers[row] / (powers[row] + variance));
    }
    ss_block_from_spectrum(rows);
    ss_block_add(job, left, top, rows);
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

/* What the user lets through of the change. */
typedef struct {
    float luma, colour; /* shares */
    bool shows_removed;
    float ripple; /* the variance that blocks leave in flat brightness; 0 for none */
} SsDenoiseMix;

/* How much stronger the removed noise is shown. */
#define SS_REMOVED_GAIN 4.0F

typedef struct {
    SsPlane clean[3];               /* opponent colour */
    SsPicture original, result;     /* alpha comes from the original */
    float dark_sigma, bright_sigma; /* of noise that was clipped at black and at white; 0 for none */
    SsDenoiseMix mix;
} SsJoinPicture;

/* Noise cut off at a limit leaves its mean too far from the limit. This is the way back, for a
 * mean that lies `distance` inside it. */
SS_KERNEL SsLanes ss_clipping_bias(SsLanes distance, SsLanes sigma)
{
    const SsLanes spread = distance / ss_at_least(sigma, 1e-3F);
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
            c ? ss_get(job->clean[c], 0, x, y) : ss_without_ripple(job->clean[0], x, y, job->mix.ripple);
        colour.channel[c] += (clean - colour.channel[c]) * (c ? job->mix.colour : job->mix.luma);
    }
    colour = ss_rgb_from_opponent(colour);
    SS_EACH_CHANNEL (c) {
        /* Only the nearer limit counts. */
        const SsIntLanes is_dark = colour.channel[c] < 128.0F;
        const SsLanes sigma = ss_select(is_dark, ss_lanes(job->dark_sigma), ss_lanes(job->bright_sigma));
        const SsLanes distance = ss_select(is_dark, colour.channel[c], 255.0F - colour.channel[c]);
        const SsIntLanes is_near = distance < 2.5F * sigma;
        if (ss_any(is_near)) {
            const SsLanes bias = ss_keep(is_near, ss_clipping_bias(distance, sigma));
            colour.channel[c] += ss_select(is_dark, -bias, bias);
        }
        colour.channel[c] = job->mix.shows_removed
                                ? 128.0F + SS_REMOVED_GAIN * (original.channel[c] - colour.channel[c])
                                : colour.channel[c];
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->original, x, y));
}

typedef struct {
    SsPlane clean;
    SsChannel original, result;
    bool is_luma;
    SsDenoiseMix mix;
} SsJoinChannel;

SS_KERNEL void ss_join_channel(const SsJoinChannel *job, int x, int y)
{
    const SsLanes original = ss_channel_get(job->original, x, y);
    const SsLanes change =
        (ss_without_ripple(job->clean, x, y, job->is_luma ? job->mix.ripple : 0) - original) *
        (job->is_luma ? job->mix.luma : job->mix.colour);
    ss_channel_put(job->result, x, y,
                   job->mix.shows_removed
                       ? (job->is_luma ? 128 / SS_ROOT_THIRD : 0) - SS_REMOVED_GAIN * change
                       : original + change);
}
