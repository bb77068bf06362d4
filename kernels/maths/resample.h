/*
 * These kernels fill, resize, blur and transpose planes and pictures.
 */
#pragma once

#include "kernels/base/channel.h"
#include "kernels/base/cubic.h"

typedef struct {
    SsPlane plane; /* floats, or ints with a value of 0 */
    float value;
} SsFill;

SS_KERNEL void ss_fill(const SsFill *job, int x, int y)
{
    for (int layer = 0; layer < job->plane.layers; layer++) {
        ss_put(job->plane, layer, x, y, ss_lanes(job->value));
    }
}

typedef struct {
    SsPicture large, small;
} SsShrinkPicture;

/* How much of pixel `index` lies in [from, to). */
SS_KERNEL float ss_coverage(int index, float from, float to)
{
    return ss_max(ss_min((float)(index + 1), to) - ss_max((float)index, from), 0);
}

/* The mean over each small pixel's area. One pixel at a time. */
SS_KERNEL void ss_shrink_picture(const SsShrinkPicture *job, int x, int y)
{
    const SsPlane large = job->large.plane;
    const float across = (float)large.width / (float)job->small.plane.width;
    const float down = (float)large.height / (float)job->small.plane.height;
    const float left = (float)x * across;
    const float top = (float)y * down;
    const int right = ss_int_min((int)(left + across + 0.999F), large.width);
    const int bottom = ss_int_min((int)(top + down + 0.999F), large.height);
    float sum[4] = {0, 0, 0, 0};
    const int first = (int)left;
    const int last = right - 1;
    const float ends[2] = {ss_coverage(first, left, left + across),
                           last > first ? ss_coverage(last, left, left + across) : 0};
    const float width = ends[0] + ends[1] + (float)ss_int_max(last - first - 1, 0);
    float area = 0;
    for (int row = (int)top; row < bottom; row++) {
        const SsPixel *pixels = ss_pixel_at(large, 0, row);
        int32_t inner[4] = {0, 0, 0, 0};
        for (int column = first + 1; column < last; column++) {
            inner[0] += pixels[column].red;
            inner[1] += pixels[column].green;
            inner[2] += pixels[column].blue;
            inner[3] += pixels[column].alpha;
        }
        const int32_t before[4] = {pixels[first].red, pixels[first].green, pixels[first].blue,
                                   pixels[first].alpha};
        const int32_t after[4] = {pixels[last].red, pixels[last].green, pixels[last].blue,
                                  pixels[last].alpha};
        const float height = ss_coverage(row, top, top + down);
        for (int c = 0; c < 4; c++) {
            sum[c] += height * ((float)inner[c] + ends[0] * (float)before[c] + ends[1] * (float)after[c]);
        }
        area += height * width;
    }
    int32_t mean[4];
    for (int c = 0; c < 4; c++) {
        mean[c] = (int32_t)(sum[c] / area + 32768.5F) - 32768;
    }
    const SsPixel pixel = {(int16_t)mean[0], (int16_t)mean[1], (int16_t)mean[2], (uint16_t)mean[3]};
    *ss_pixel_at(job->small.plane, x, y) = pixel;
}

typedef struct {
    SsChannel large;
    SsPlane rows; /* floats: as wide as the large one, and as high as the small one */
    SsChannel small;
} SsShrinkRows, SsShrinkColumns;

/* These two take the same mean of one channel. */
SS_KERNEL void ss_shrink_rows(const SsShrinkRows *job, int x, int y)
{
    const float down = (float)job->large.plane.height / (float)job->rows.height;
    const float top = (float)y * down;
    SsLanes sum = ss_lanes(0);
    for (int row = (int)top; (float)row < top + down; row++) {
        sum += ss_channel_get(job->large, x, row) * ss_coverage(row, top, top + down);
    }
    ss_put(job->rows, 0, x, y, sum * (1 / down));
}

SS_KERNEL void ss_shrink_columns(const SsShrinkColumns *job, int x, int y)
{
    const float across = (float)job->rows.width / (float)job->small.plane.width;
    const SsLanes left = ss_ramp(x) * across;
    SsLanes column = ss_lanes_floor(left);
    SsLanes sum = ss_lanes(0);
    for (int tap = 0; (float)tap < across + 1; tap++) {
        sum += ss_pick(job->rows, 0, ss_index_at(job->rows, column, ss_lanes((float)y))) *
               ss_at_least(ss_lanes_min(column + 1.0F, left + across) - ss_lanes_max(column, left), 0);
        column += 1.0F;
    }
    ss_channel_put(job->small, x, y, sum * (1 / across));
}

typedef struct {
    SsChannel luma;
    SsPlane brightness; /* half its size */
} SsHalveLuma;

/* With the four taps that hardly alias. */
SS_KERNEL void ss_halve_luma(const SsHalveLuma *job, int x, int y)
{
    SsLanes sums[4];
    SS_UNROLL
    for (int part = 0; part < 4; part++) {
        const int first = 2 * x + (part & 2) - 1 + (part & 1) * SS_LANES;
        sums[part] = ss_lanes(0);
        SS_UNROLL
        for (int row = -1; row < 3; row++) {
            sums[part] += ss_codes_get(job->luma.plane, job->luma.deep, first, 2 * y + row) *
                          (row == 0 || row == 1 ? 0.375F : 0.125F);
        }
    }
    SsLanes taps[4];
    ss_unzip(sums[0], sums[1], &taps[0], &taps[1]);
    ss_unzip(sums[2], sums[3], &taps[2], &taps[3]);
    ss_put(job->brightness, 0, x, y,
           ((taps[0] + taps[3]) * 0.125F + (taps[1] + taps[2]) * 0.375F - job->luma.levels.black) *
               (SS_ROOT_THIRD / job->luma.levels.step));
}

typedef struct {
    SsPicture picture;
    SsPlane planes; /* one layer for brightness, or three for opponent colour */
} SsSplitPicture;

SS_KERNEL void ss_split_picture(const SsSplitPicture *job, int x, int y)
{
    const SsColour colour = ss_picture_get_clamped(job->picture, x, y);
    if (job->planes.layers == 1) {
        ss_put(job->planes, 0, x, y, ss_colour_brightness(colour));
    } else {
        ss_colour_put(job->planes, 0, x, y, ss_opponent_from_rgb(colour));
    }
}

typedef struct {
    SsPlane large, small;
    float outer; /* the weight of the first and last of four taps: 0 is a box, 1/8 hardly aliases */
} SsHalve;

SS_KERNEL SsLanes ss_halve_by_box(SsPlane large, int layer, int x, int y)
{
    SsLanes sum = ss_lanes(0);
    for (int row = 0; row < 2; row++) {
        SsLanes taps[2];
        ss_get_pairs(large, layer, 2 * x, 2 * y + row, &taps[0], &taps[1]);
        sum += (taps[0] + taps[1]) * 0.25F;
    }
    return sum;
}

SS_KERNEL SsLanes ss_halve_by_four_taps(SsPlane large, float outer, int layer, int x, int y)
{
    const float inner = 0.5F - outer;
    SsLanes sum = ss_lanes(0);
    for (int row = -1; row < 3; row++) {
        SsLanes taps[4];
        ss_get_pairs(large, layer, 2 * x - 1, 2 * y + row, &taps[0], &taps[1]);
        ss_get_pairs(large, layer, 2 * x + 1, 2 * y + row, &taps[2], &taps[3]);
        sum += ((taps[0] + taps[3]) * outer + (taps[1] + taps[2]) * inner) *
               (row == 0 || row == 1 ? inner : outer);
    }
    return sum;
}

SS_KERNEL void ss_halve(const SsHalve *job, int x, int y)
{
    for (int layer = 0; layer < job->small.layers; layer++) {
        ss_put(job->small, layer, x, y,
               job->outer > 0 ? ss_halve_by_four_taps(job->large, job->outer, layer, x, y)
                              : ss_halve_by_box(job->large, layer, x, y));
    }
}

typedef struct {
    SsPlane from, to;
} SsTranspose;

/* Over the columns of `to`, and its layers. */
SS_KERNEL void ss_transpose(const SsTranspose *job, int x, int layer)
{
    const SsIntLanes rows = ss_index_at(job->from, ss_lanes(0), ss_ramp(x));
    for (int y = 0; y < job->to.height; y++) {
        ss_put(job->to, layer, x, y, ss_pick(job->from, layer, rows + y));
    }
}

typedef struct {
    SsPlane from, to;
    int step_x, step_y; /* between taps */
    int radius;         /* taps each way */
    float sigma;        /* in taps */
} SsBlurLine;

/* A Gaussian along one direction. */
SS_KERNEL void ss_blur_line(const SsBlurLine *job, int x, int y)
{
    const float ratio = expf(-0.5F / (job->sigma * job->sigma));
    for (int layer = 0; layer < job->to.layers; layer++) {
        SsLanes sum = ss_get_clamped(job->from, layer, x, y);
        float total = 1;
        float weight = 1;
        float fall = ratio;
        for (int tap = 1; tap <= job->radius; tap++) {
            weight *= fall;
            fall *= ratio * ratio;
            total += 2 * weight;
            sum += weight * (ss_get_clamped(job->from, layer, x - tap * job->step_x, y - tap * job->step_y) +
                             ss_get_clamped(job->from, layer, x + tap * job->step_x, y + tap * job->step_y));
        }
        ss_put(job->to, layer, x, y, sum * (1 / total));
    }
}

typedef struct {
    SsPlane from, to;
    int step_x, step_y, radius;
    float sign; /* 1 for the largest value, -1 for the smallest */
} SsDilateLine;

SS_KERNEL void ss_dilate_line(const SsDilateLine *job, int x, int y)
{
    SsLanes most = ss_lanes(-1e30F);
    for (int tap = -job->radius; tap <= job->radius; tap++) {
        most = ss_lanes_max(
            ss_get_clamped(job->from, 0, x + tap * job->step_x, y + tap * job->step_y) * job->sign, most);
    }
    ss_put(job->to, 0, x, y, most * job->sign);
}

typedef struct {
    SsPlane from, to;
} SsStretch;

SS_KERNEL void ss_stretch(const SsStretch *job, int x, int y)
{
    for (int layer = 0; layer < job->to.layers; layer++) {
        ss_put(job->to, layer, x, y, ss_get_over(job->from, layer, job->to, x, y));
    }
}

typedef struct {
    SsPlane weighted; /* values times a weight, then the weight */
    SsPlane coarse;   /* the filled values at half the size; no data at the top */
    SsPlane filled;
    float gain; /* on the weight */
} SsFillHoles;

/* The way up of a push-pull pyramid. */
SS_KERNEL void ss_fill_holes(const SsFillHoles *job, int x, int y)
{
    const SsLanes weight = ss_at_least(ss_get(job->weighted, job->filled.layers, x, y), 1e-20F);
    const SsLanes own = job->coarse.data ? ss_at_most(weight * job->gain, 1) : ss_lanes(1);
    const bool needs_coarse = ss_any_within(own < 1.0F, x, job->filled.width);
    const SsTaps taps =
        ss_taps_at(job->coarse, (ss_ramp(x) + 0.5F) * 0.5F, ss_lanes(((float)y + 0.5F) * 0.5F));
    for (int layer = 0; layer < job->filled.layers; layer++) {
        const SsLanes around = needs_coarse ? ss_sample(job->coarse, layer, taps) : ss_lanes(0);
        ss_put(job->filled, layer, x, y,
               ss_get(job->weighted, layer, x, y) * (own / weight) + around * (1.0F - own));
    }
}

typedef struct {
    SsPicture small, large;
    int bilinear;
} SsEnlargePicture;

SS_KERNEL void ss_enlarge_picture(const SsEnlargePicture *job, int x, int y)
{
    const SsPlane small = job->small.plane;
    const SsLanes at_x = (ss_ramp(x) + 0.5F) * ((float)small.width / (float)job->large.plane.width);
    const SsLanes at_y = ss_lanes(((float)y + 0.5F) * ((float)small.height / (float)job->large.plane.height));
    const SsTaps taps = ss_taps_at(small, at_x, at_y);
    SsColour stored = ss_colour_grey(0);
    SsLanes alpha = ss_lanes(0);
    SS_UNROLL
    for (int corner = 0; corner < 4; corner++) {
        const SsPixelWords words =
            ss_words_gather(small, taps.index + (corner & 1) * taps.right + (corner >> 1) * taps.down);
        const SsLanes share = (corner & 1 ? taps.right_share : 1.0F - taps.right_share) *
                              (corner & 2 ? taps.down_share : 1.0F - taps.down_share);
        stored = ss_colour_add_scaled(stored, ss_words_stored(words), share);
        alpha += ss_words_alpha(words) * share;
    }
    ss_picture_put(job->large, x, y,
                   job->bilinear ? ss_colour_from_stored(job->small.levels, stored)
                                 : ss_picture_sample(job->small, at_x, at_y),
                   alpha);
}

typedef struct {
    SsPicture from, to;
} SsCopyPicture;

SS_KERNEL void ss_copy_picture(const SsCopyPicture *job, int x, int y)
{
    ss_words_store(job->to.plane, x, y, ss_words_load(job->from.plane, x, y));
}
