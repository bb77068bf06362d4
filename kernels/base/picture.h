/*
 * Colour. A picture stores coded (not linear) R, G, B and alpha in 16 bits each. Kernels see colour
 * as floats with black at 0 and white at 255, whatever the source's depth; values beyond are kept.
 */
#pragma once

#include "kernels/base/plane.h"

typedef struct {
    int16_t red, green, blue;
    uint16_t alpha;
} SsPixel;

/* stored = black + colour * step */
typedef struct {
    float black, step;
} SsLevels;

typedef struct {
    SsPlane plane;
    SsLevels levels;
} SsPicture;

typedef struct {
    SsLanes channel[3];
} SsColour;

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared here. */
#define SS_EACH_CHANNEL(c) \
    SS_UNROLL \
    for (int c = 0; (c) < 3; (c)++)
/* NOLINTEND(bugprone-macro-parentheses) */
#define SS_OPAQUE 65535.0F

SS_KERNEL SsPixel *ss_pixel_at(SsPlane plane, int x, int y)
{
    return (SsPixel *)plane.data + ss_plane_offset(plane, 0, x, y);
}

/* A pixel is two words: red and green, then blue and alpha. */
typedef struct {
    SsIntLanes red_green, blue_alpha;
} SsPixelWords;

SS_KERNEL SsPixelWords ss_words_gather(SsPlane plane, SsIntLanes index)
{
    const int32_t *words = (const int32_t *)plane.data;
    const SsPixelWords found = {ss_gather_ints(words, index * 2), ss_gather_ints(words + 1, index * 2)};
    return found;
}

SS_KERNEL SsPixelWords ss_words_load(SsPlane plane, int x, int y)
{
    const int32_t *words = (const int32_t *)ss_pixel_at(plane, x, y);
#if SS_LANES == 1
    const SsPixelWords found = {words[0], words[1]};
#else
    const SsIntLanes first = ss_load_ints(words);
    const SsIntLanes second = ss_load_ints(words + SS_LANES);
    const SsPixelWords found = {__builtin_shufflevector(first, second, SS_EVEN_LANES),
                                __builtin_shufflevector(first, second, SS_ODD_LANES)};
#endif
    return found;
}

SS_KERNEL void ss_words_store(SsPlane plane, int x, int y, SsPixelWords pixels)
{
    int32_t *words = (int32_t *)ss_pixel_at(plane, x, y);
#if SS_LANES == 1
    words[0] = pixels.red_green;
    words[1] = pixels.blue_alpha;
#else
    ss_store_ints(words, __builtin_shufflevector(pixels.red_green, pixels.blue_alpha, SS_ZIP_FIRST));
    ss_store_ints(words + SS_LANES,
                  __builtin_shufflevector(pixels.red_green, pixels.blue_alpha, SS_ZIP_SECOND));
#endif
}

SS_KERNEL SsIntLanes ss_low_half(SsIntLanes word)
{
    return ((word & 0xffff) ^ 0x8000) - 0x8000;
}

/* The stored numbers, before levels. */
SS_KERNEL SsColour ss_words_stored(SsPixelWords words)
{
    const SsColour stored = {{ss_to_float(ss_low_half(words.red_green)), ss_to_float(words.red_green >> 16),
                              ss_to_float(ss_low_half(words.blue_alpha))}};
    return stored;
}

/* 0 to 1. */
SS_KERNEL SsLanes ss_words_alpha(SsPixelWords words)
{
    return ss_to_float((words.blue_alpha >> 16) & 0xffff) * (1 / SS_OPAQUE);
}

SS_KERNEL SsIntLanes ss_round_stored(SsLanes stored)
{
    return ss_to_int(ss_lanes_clamp(stored + 32768.5F, 0, 65535)) - 32768;
}

SS_KERNEL SsPixelWords ss_words_from_stored(SsColour stored, SsLanes alpha)
{
    const SsIntLanes alpha_bits = ss_low_half(ss_to_int(ss_lanes_clamp(alpha, 0, 1) * SS_OPAQUE + 0.5F));
    const SsPixelWords words = {(ss_round_stored(stored.channel[0]) & 0xffff) +
                                    ss_round_stored(stored.channel[1]) * 65536,
                                (ss_round_stored(stored.channel[2]) & 0xffff) + alpha_bits * 65536};
    return words;
}

SS_KERNEL SsColour ss_colour_from_stored(SsLevels levels, SsColour stored)
{
    const float scale = 1 / levels.step;
    SS_EACH_CHANNEL (c) {
        stored.channel[c] = (stored.channel[c] - levels.black) * scale;
    }
    return stored;
}

SS_KERNEL SsColour ss_picture_get(SsPicture picture, int x, int y)
{
    return ss_colour_from_stored(picture.levels, ss_words_stored(ss_words_load(picture.plane, x, y)));
}

SS_KERNEL SsLanes ss_picture_alpha(SsPicture picture, int x, int y)
{
    return ss_words_alpha(ss_words_load(picture.plane, x, y));
}

SS_KERNEL SsColour ss_picture_pick(SsPicture picture, SsIntLanes index)
{
    return ss_colour_from_stored(picture.levels, ss_words_stored(ss_words_gather(picture.plane, index)));
}

SS_KERNEL SsColour ss_picture_get_clamped(SsPicture picture, int x, int y)
{
    const SsArea area = picture.plane.area;
    if (__builtin_expect(x >= area.left && x + SS_LANES <= area.right, 1)) {
        return ss_picture_get(picture, x, ss_int_clamp(y, area.top, area.bottom - 1));
    }
    return ss_picture_pick(picture, ss_index_at(picture.plane, ss_ramp(x), ss_lanes((float)y)));
}

SS_KERNEL void ss_picture_put(SsPicture picture, int x, int y, SsColour colour, SsLanes alpha)
{
    SS_EACH_CHANNEL (c) {
        colour.channel[c] = colour.channel[c] * picture.levels.step + picture.levels.black;
    }
    ss_words_store(picture.plane, x, y, ss_words_from_stored(colour, alpha));
}

/* Three layers of a float plane, from `first` on. */
SS_KERNEL SsColour ss_colour_get(SsPlane plane, int first, int x, int y)
{
    const SsColour colour = {
        {ss_get(plane, first, x, y), ss_get(plane, first + 1, x, y), ss_get(plane, first + 2, x, y)}};
    return colour;
}

SS_KERNEL void ss_colour_put(SsPlane plane, int first, int x, int y, SsColour colour)
{
    SS_EACH_CHANNEL (c) {
        ss_put(plane, first + c, x, y, colour.channel[c]);
    }
}

SS_KERNEL SsColour ss_colour_grey(float value)
{
    const SsColour colour = {{ss_lanes(value), ss_lanes(value), ss_lanes(value)}};
    return colour;
}

SS_KERNEL SsColour ss_colour_add_scaled(SsColour sum, SsColour colour, SsLanes weight)
{
    SS_EACH_CHANNEL (c) {
        sum.channel[c] += colour.channel[c] * weight;
    }
    return sum;
}

SS_KERNEL SsColour ss_colour_scaled(SsColour colour, SsLanes factor)
{
    SS_EACH_CHANNEL (c) {
        colour.channel[c] *= factor;
    }
    return colour;
}

SS_KERNEL SsColour ss_colour_select(SsIntLanes mask, SsColour chosen, SsColour otherwise)
{
    SS_EACH_CHANNEL (c) {
        chosen.channel[c] = ss_select(mask, chosen.channel[c], otherwise.channel[c]);
    }
    return chosen;
}

SS_KERNEL SsColour ss_colour_mix(SsColour a, SsColour b, SsLanes share)
{
    return ss_colour_add_scaled(ss_colour_scaled(a, 1.0F - share), b, share);
}

/* By a matrix, in rows. */
SS_KERNEL SsColour ss_colour_turned(const float matrix[9], SsColour colour)
{
    SsColour turned;
    SS_EACH_CHANNEL (c) {
        const float *row = matrix + (ptrdiff_t)3 * c;
        turned.channel[c] =
            row[0] * colour.channel[0] + row[1] * colour.channel[1] + row[2] * colour.channel[2];
    }
    return turned;
}

SS_KERNEL SsLanes ss_colour_distance_squared(SsColour a, SsColour b)
{
    return ss_lanes_square(a.channel[0] - b.channel[0]) + ss_lanes_square(a.channel[1] - b.channel[1]) +
           ss_lanes_square(a.channel[2] - b.channel[2]);
}

SS_KERNEL SsLanes ss_colour_brightness(SsColour colour)
{
    return (colour.channel[0] + colour.channel[1] + colour.channel[2]) * (1.0F / 3);
}

#define SS_ROOT_THIRD 0.57735027F
#define SS_ROOT_HALF 0.70710678F
#define SS_ROOT_SIXTH 0.40824829F

/* Brightness and two colour differences. Orthonormal, so white noise keeps its variance. */
SS_KERNEL SsColour ss_opponent_from_rgb(SsColour rgb)
{
    const SsLanes outer = rgb.channel[0] + rgb.channel[2];
    const SsColour opponent = {{(outer + rgb.channel[1]) * SS_ROOT_THIRD,
                                (rgb.channel[0] - rgb.channel[2]) * SS_ROOT_HALF,
                                (outer - 2.0F * rgb.channel[1]) * SS_ROOT_SIXTH}};
    return opponent;
}

SS_KERNEL SsColour ss_rgb_from_opponent(SsColour opponent)
{
    const SsLanes grey = opponent.channel[0] * SS_ROOT_THIRD;
    const SsLanes warmth = opponent.channel[1] * SS_ROOT_HALF;
    const SsLanes tint = opponent.channel[2] * SS_ROOT_SIXTH;
    const SsColour rgb = {{grey + tint + warmth, grey - 2.0F * tint, grey + tint - warmth}};
    return rgb;
}

/* A light table gives linear light (white is 255) for each of the 65536 stored numbers, rising. */
#define SS_LIGHT_TABLE_SIZE 65536

SS_KERNEL SsColour ss_light_from_stored(const float *light_table, SsColour stored)
{
    SS_EACH_CHANNEL (c) {
        stored.channel[c] = ss_gather(light_table, ss_round_stored(stored.channel[c]) + 32768);
    }
    return stored;
}

/* Searches the table, so that light which nothing changed comes back to the same number. */
SS_KERNEL SsColour ss_stored_from_light(const float *light_table, SsColour light)
{
    SsColour below = ss_colour_grey(0);
    for (int step = SS_LIGHT_TABLE_SIZE / 2; step > 0; step /= 2) {
        SS_EACH_CHANNEL (c) {
            const SsLanes tried = below.channel[c] + (float)step;
            below.channel[c] = ss_select(ss_gather(light_table, ss_to_int(tried)) <= light.channel[c], tried,
                                         below.channel[c]);
        }
    }
    SS_EACH_CHANNEL (c) {
        const SsLanes above = ss_at_most(below.channel[c] + 1.0F, SS_LIGHT_TABLE_SIZE - 1);
        const SsLanes between =
            (ss_gather(light_table, ss_to_int(below.channel[c])) + ss_gather(light_table, ss_to_int(above))) *
            0.5F;
        below.channel[c] = ss_select(light.channel[c] > between, above, below.channel[c]) - 32768.0F;
    }
    return below;
}

SS_KERNEL SsColour ss_light_from_colour(const float *light_table, SsLevels levels, SsColour colour)
{
    SS_EACH_CHANNEL (c) {
        colour.channel[c] = colour.channel[c] * levels.step + levels.black;
    }
    return ss_light_from_stored(light_table, colour);
}
