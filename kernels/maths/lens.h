/*
 * These kernels blur as a lens does. The world is blurred on a pyramid of cells, each level for the circles
 * that suit its size. Each mover is blurred by itself, and laid over that. Circles are in the cells of
 * whatever holds them.
 */
#pragma once

#include "kernels/maths/aperture.h"

/* An opening's taps, from its middle outwards. Their distance is 1 at the rim of an opening of radius 1. */
enum { SS_TAP_ACROSS, SS_TAP_DOWN, SS_TAP_DISTANCE, SS_TAP_NUMBERS };

enum { SS_LENS_CELL_WEIGHT = 3, SS_LENS_CELL_CIRCLE, SS_LENS_CELL_LAYERS };

/* In the finest cells: between these circles, the picture gives way to them. */
#define SS_STILL_SHARP 0.35F
#define SS_ALL_BLURRED 1.1F

/* A pixel at white was probably far brighter, which shows once it is spread into a disc. */
SS_KERNEL SsColour ss_light_with_bloom(const float *light_table, SsPicture picture, int x, int y,
                                       SsLanes bloom)
{
    const SsColour colour = ss_picture_get(picture, x, y);
    return ss_colour_scaled(ss_light_from_colour(light_table, picture.levels, colour),
                            1.0F + bloom * ss_ease(ss_colour_brightness(colour), 230, 253));
}

SS_KERNEL SsColour ss_colour_from_light(const float *light_table, SsLevels levels, SsColour light)
{
    return ss_colour_from_stored(levels, ss_stored_from_light(light_table, light));
}

typedef struct {
    SsPicture picture;
    SsPlane depth;
    SsPlane movers; /* 1 where the picture does not show the world */
    const float *light_table;
    SsPlane cells;
    SsFocus focus;
    float gain, largest; /* the circle for each unit of inverse depth, and at most */
    float bloom;
} SsLensCells;

SS_KERNEL void ss_lens_cells(const SsLensCells *job, int x, int y)
{
    const SsLanes circle = ss_lanes_clamp((ss_get_over(job->depth, SS_DEPTH_INVERSE, job->cells, x, y) -
                                           ss_focus_at(&job->focus, job->cells, x, y)) *
                                              job->gain,
                                          -job->largest, job->largest);
    ss_colour_put(job->cells, 0, x, y,
                  ss_light_with_bloom(job->light_table, job->picture, x, y,
                                      job->bloom * ss_ease(ss_lanes_abs(circle), 0.8F, 2.5F)));
    ss_put(job->cells, SS_LENS_CELL_WEIGHT, x, y,
           ss_at_least(1.0F - ss_get_clamped(job->movers, 0, x, y), 1e-4F));
    ss_put(job->cells, SS_LENS_CELL_CIRCLE, x, y, circle);
}

typedef struct {
    SsPlane large, small;
} SsLensHalve;

/* The mean of what is sharp and what is blurred would be a halo, so a cell takes the more blurred side. */
SS_KERNEL void ss_lens_halve(const SsLensHalve *job, int x, int y)
{
    SsLanes taps[SS_LENS_CELL_LAYERS][4];
    SS_UNROLL
    for (int i = 0; i < 2 * SS_LENS_CELL_LAYERS; i++) {
        SsLanes *pair = i % 2 ? &taps[i / 2][2] : &taps[i / 2][0];
        ss_get_pairs(job->large, i / 2, 2 * x, 2 * y + i % 2, pair, pair + 1);
    }
    SsLanes chosen = ss_lanes(0);
    SsLanes most = ss_lanes(-1);
    SS_UNROLL
    for (int tap = 0; tap < 4; tap++) {
        const SsLanes claim = ss_lanes_abs(taps[SS_LENS_CELL_CIRCLE][tap]) *
                              ss_at_most(4.0F * taps[SS_LENS_CELL_WEIGHT][tap], 1);
        chosen = ss_select(claim > most, taps[SS_LENS_CELL_CIRCLE][tap], chosen);
        most = ss_lanes_max(claim, most);
    }
    SsLanes sums[SS_LENS_CELL_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    SsLanes total = ss_lanes(0);
    SS_UNROLL
    for (int tap = 0; tap < 4; tap++) {
        const SsLanes apart =
            (taps[SS_LENS_CELL_CIRCLE][tap] - chosen) / (0.3F * ss_lanes_abs(chosen) + 0.5F);
        const SsLanes weight = taps[SS_LENS_CELL_WEIGHT][tap] / (1.0F + ss_lanes_square(apart * apart));
        SS_EACH_CHANNEL (c) {
            sums[c] += weight * taps[c][tap];
        }
        sums[SS_LENS_CELL_WEIGHT] += 0.25F * taps[SS_LENS_CELL_WEIGHT][tap];
        sums[SS_LENS_CELL_CIRCLE] += 0.5F * weight * taps[SS_LENS_CELL_CIRCLE][tap];
        total += weight;
    }
    SS_UNROLL
    for (int layer = 0; layer < SS_LENS_CELL_LAYERS; layer++) {
        ss_put(job->small, layer, x, y, layer == SS_LENS_CELL_WEIGHT ? sums[layer] : sums[layer] / total);
    }
}

/* A level has the circles between these. It hands over to the next from this share of the larger on. */
typedef struct {
    float least, most;
} SsLensBand;

#define SS_HAND_OVER 0.8F

enum {
    SS_SPREAD_DENSITY, /* one over the area of its disc */
    SS_SPREAD_FRONT,   /* the same times its weight, if it lies before the focus and in the band */
    SS_SPREAD_REACH,   /* its circle over the band's largest, likewise */
    SS_SPREAD_LAYERS
};

typedef struct {
    SsPlane cells, spread;
    SsLensBand band;
} SsLensSpread;

SS_KERNEL void ss_lens_spread(const SsLensSpread *job, int x, int y)
{
    const SsLanes circle = ss_get(job->cells, SS_LENS_CELL_CIRCLE, x, y);
    const SsLanes density = 1.0F / (SS_PI * (circle * circle + 0.1F));
    const SsLanes share = ss_ease(circle, SS_HAND_OVER * job->band.least, job->band.least) *
                          (1.0F - ss_ease(circle, SS_HAND_OVER * job->band.most, job->band.most));
    ss_put(job->spread, SS_SPREAD_DENSITY, x, y, density);
    ss_put(job->spread, SS_SPREAD_FRONT, x, y,
           density * share * ss_get(job->cells, SS_LENS_CELL_WEIGHT, x, y));
    ss_put(job->spread, SS_SPREAD_REACH, x, y, ss_keep(share > 0.0F, circle / job->band.most));
}

/* A cell's own blurred light times a weight, and that weight. Then the same for what lies before the focus
 * and spreads over it, whose weight is its coverage, and that one's circle times its coverage. */
enum { SS_BLUR_OWN_WEIGHT = 3, SS_BLUR_FRONT, SS_BLUR_COVERAGE = 7, SS_BLUR_CIRCLE, SS_BLUR_LAYERS };

typedef struct {
    SsPlane cells, spread;
    SsPlane reach;   /* the farthest that anything near spreads */
    SsPlane coarser; /* the next level's result; no data for none */
    const float *taps;
    SsPlane blurred;
    SsLensBand band;
    int tap_count;
    int is_finest;
} SsLensGather;

/* What lies behind a cell counts as far as the cell's own circle, and what lies before it as far as its own.
 */
SS_KERNEL SsLanes ss_gather_own(const SsLensGather *job, int x, int y, SsLanes radius, SsColour *light)
{
    const SsLanes circle = ss_get(job->cells, SS_LENS_CELL_CIRCLE, x, y);
    const SsLanes density = 1.0F / (SS_PI * (radius * radius + 0.1F));
    SsColour sum = ss_colour_scaled(*light, ss_lanes(1e-5F));
    SsLanes total = ss_lanes(1e-5F);
    for (const float *tap = job->taps;
         tap < job->taps + (ptrdiff_t)job->tap_count * SS_TAP_NUMBERS &&
         ss_any_within(radius + 0.5F > tap[SS_TAP_DISTANCE], x, job->cells.width);
         tap += SS_TAP_NUMBERS) {
        const int at_x = x + (int)tap[SS_TAP_ACROSS];
        const int at_y = y + (int)tap[SS_TAP_DOWN];
        const SsLanes other = ss_get_clamped(job->cells, SS_LENS_CELL_CIRCLE, at_x, at_y);
        const SsIntLanes is_tighter = (other > circle) & (ss_lanes_abs(other) < radius);
        const SsLanes weight =
            ss_lanes_clamp(ss_select(is_tighter, ss_lanes_abs(other), radius) + (0.5F - tap[SS_TAP_DISTANCE]),
                           0, 1) *
            ss_select(is_tighter, ss_get_clamped(job->spread, SS_SPREAD_DENSITY, at_x, at_y), density) *
            ss_get_clamped(job->cells, SS_LENS_CELL_WEIGHT, at_x, at_y);
        SS_EACH_CHANNEL (c) {
            sum.channel[c] += weight * ss_get_clamped(job->cells, c, at_x, at_y);
        }
        total += weight;
    }
    *light = ss_colour_scaled(sum, 1.0F / total);
    return total;
}

SS_KERNEL void ss_gather_front(const SsLensGather *job, int x, int y, SsLanes sums[SS_BLUR_LAYERS])
{
    const SsLanes share = ss_get(job->reach, 0, x, y);
    const SsLanes reach = ss_keep(share > 0.0F, share * job->band.most + 0.5F);
    for (const float *tap = job->taps; tap < job->taps + (ptrdiff_t)job->tap_count * SS_TAP_NUMBERS &&
                                       ss_any_within(reach > tap[SS_TAP_DISTANCE], x, job->cells.width);
         tap += SS_TAP_NUMBERS) {
        const int at_x = x + (int)tap[SS_TAP_ACROSS];
        const int at_y = y + (int)tap[SS_TAP_DOWN];
        const SsLanes circle = ss_get_clamped(job->cells, SS_LENS_CELL_CIRCLE, at_x, at_y);
        const SsLanes weight =
            ss_lanes_clamp(ss_lanes_min(circle + 0.5F, reach) - tap[SS_TAP_DISTANCE], 0, 1) *
            ss_get_clamped(job->spread, SS_SPREAD_FRONT, at_x, at_y);
        SS_EACH_CHANNEL (c) {
            sums[SS_BLUR_FRONT + c] += weight * ss_get_clamped(job->cells, c, at_x, at_y);
        }
        sums[SS_BLUR_COVERAGE] += weight;
        sums[SS_BLUR_CIRCLE] += weight * circle;
    }
}

SS_KERNEL SsTaps ss_taps_on_half(SsPlane half, int x, int y)
{
    return ss_taps_at(half, (ss_ramp(x) + 0.5F) * 0.5F, ss_lanes(((float)y + 0.5F) * 0.5F));
}

SS_KERNEL void ss_lens_gather(const SsLensGather *job, int x, int y)
{
    const SsLanes radius = ss_lanes_abs(ss_get(job->cells, SS_LENS_CELL_CIRCLE, x, y));
    const SsLanes handed = ss_ease(radius, SS_HAND_OVER * job->band.most, job->band.most);
    SsLanes sums[SS_BLUR_LAYERS];
    const SsTaps taps = ss_taps_on_half(job->coarser.data ? job->coarser : job->cells, x, y);
    SS_UNROLL
    for (int layer = 0; layer < SS_BLUR_LAYERS; layer++) {
        sums[layer] = job->coarser.data ? ss_sample_row(job->coarser, layer, taps) : ss_lanes(0);
    }
    /* A cell that is too sharp for this level must not colour its neighbours on the one below. */
    const SsLanes fitness = job->is_finest
                                ? ss_lanes(1)
                                : ss_ease(radius, 0.4F * job->band.least, SS_HAND_OVER * job->band.least);
    SsColour light = ss_colour_get(job->cells, 0, x, y);
    const SsLanes found =
        ss_gather_own(job, x, y, ss_keep((handed < 1.0F) & (fitness > 0.0F), radius), &light);
    const SsLanes weight = ss_lanes_mix(ss_at_most(4.0F * found, 1), ss_lanes(1), handed) * fitness + 1e-4F;
    SS_EACH_CHANNEL (c) {
        sums[c] = weight * ss_lanes_mix(light.channel[c],
                                        sums[c] / ss_at_least(sums[SS_BLUR_OWN_WEIGHT], 1e-9F), handed);
    }
    sums[SS_BLUR_OWN_WEIGHT] = weight;
    sums[SS_BLUR_CIRCLE] *= 2.0F;
    ss_gather_front(job, x, y, sums);
    SS_UNROLL
    for (int layer = 0; layer < SS_BLUR_LAYERS; layer++) {
        ss_put(job->blurred, layer, x, y, sums[layer]);
    }
}

/* How much of a thing with this circle is covered by the blurred scenery before it. */
SS_KERNEL SsLanes ss_veiled_share(SsLanes coverage, SsLanes summed_circle, SsLanes circle)
{
    const SsLanes ahead = summed_circle / ss_at_least(coverage, 1e-6F) - circle;
    return ss_at_most(coverage, 1) * ss_ease(ahead / (1.0F + 0.15F * ss_lanes_abs(circle)), 0.8F, 2);
}

/* Colour times the share of the picture that it replaces, and that share. */
enum { SS_SOFT_SHARE = 3, SS_SOFT_LAYERS };

typedef struct {
    SsPlane cells, blurred;
    const float *light_table;
    SsPlane soft;
    SsLevels levels;
} SsLensResolve;

SS_KERNEL void ss_lens_resolve(const SsLensResolve *job, int x, int y)
{
    const SsLanes circle = ss_get(job->cells, SS_LENS_CELL_CIRCLE, x, y);
    const SsLanes coverage = ss_get(job->blurred, SS_BLUR_COVERAGE, x, y);
    const SsLanes veiled = ss_veiled_share(coverage, ss_get(job->blurred, SS_BLUR_CIRCLE, x, y), circle);
    const SsLanes share =
        1.0F - (1.0F - ss_ease(ss_lanes_abs(circle), SS_STILL_SHARP, SS_ALL_BLURRED)) * (1.0F - veiled);
    SsColour colour = ss_colour_grey(0);
    if (ss_any_within(share > 0.0F, x, job->soft.width)) {
        const SsColour own = ss_colour_scaled(ss_colour_get(job->blurred, 0, x, y),
                                              1.0F / ss_get(job->blurred, SS_BLUR_OWN_WEIGHT, x, y));
        const SsColour front = ss_colour_scaled(ss_colour_get(job->blurred, SS_BLUR_FRONT, x, y),
                                                1.0F / ss_at_least(coverage, 1e-6F));
        colour = ss_colour_from_light(job->light_table, job->levels,
                                      ss_colour_mix(own, front, veiled / ss_at_least(share, 1e-6F)));
    }
    ss_colour_put(job->soft, 0, x, y, ss_colour_scaled(colour, share));
    ss_put(job->soft, SS_SOFT_SHARE, x, y, share);
}

typedef struct {
    SsPicture picture;
    SsPlane soft;
    SsPicture result;
} SsLensWorld;

SS_KERNEL void ss_lens_world(const SsLensWorld *job, int x, int y)
{
    const SsPlane plane = job->result.plane;
    const SsTaps taps =
        ss_taps_over(job->soft, plane.width, plane.height, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F));
    SsColour colour = ss_colour_scaled(ss_picture_get(job->picture, x, y),
                                       1.0F - ss_sample_row(job->soft, SS_SOFT_SHARE, taps));
    SS_EACH_CHANNEL (c) {
        colour.channel[c] += ss_sample_row(job->soft, c, taps);
    }
    ss_picture_put(job->result, x, y, colour, ss_picture_alpha(job->picture, x, y));
}

/* Light times a weight that favours the inside, as the rim is tinged by the world; that weight; the matte. */
enum { SS_BODY_WEIGHT = 3, SS_BODY_MATTE, SS_BODY_LAYERS };

typedef struct {
    SsPicture picture;
    SsPlane matte;
    const float *light_table;
    SsPlane body;
    float bloom;
} SsLensBody;

SS_KERNEL void ss_lens_body(const SsLensBody *job, int x, int y)
{
    const SsLanes matte = ss_get_clamped(job->matte, 0, x, y);
    const SsLanes weight = matte * matte * matte;
    ss_colour_put(
        job->body, 0, x, y,
        ss_colour_scaled(ss_light_with_bloom(job->light_table, job->picture, x, y, ss_lanes(job->bloom)),
                         weight));
    ss_put(job->body, SS_BODY_WEIGHT, x, y, weight);
    ss_put(job->body, SS_BODY_MATTE, x, y, matte);
}

/* Squares of colours mix nearly as light does, and need no table. The offset keeps them above zero. */
#define SS_BELOW_BLACK 32.0F

SS_KERNEL SsColour ss_colour_squared(SsColour colour)
{
    SS_EACH_CHANNEL (c) {
        colour.channel[c] = ss_lanes_square(ss_at_least(colour.channel[c] + SS_BELOW_BLACK, 0));
    }
    return colour;
}

typedef struct {
    SsPlane body;
    const float *taps, *light_table;
    SsPlane soft; /* with its colour squared */
    SsLevels levels;
    int tap_count;
    float radius;
} SsLensDisc;

SS_KERNEL void ss_lens_disc(const SsLensDisc *job, int x, int y)
{
    SsLanes sums[SS_BODY_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(1e-12F), ss_lanes(0)};
    float total = 0;
    for (const float *tap = job->taps; tap < job->taps + (ptrdiff_t)job->tap_count * SS_TAP_NUMBERS &&
                                       tap[SS_TAP_DISTANCE] < job->radius + 0.5F;
         tap += SS_TAP_NUMBERS) {
        const float weight = ss_min(job->radius + 0.5F - tap[SS_TAP_DISTANCE], 1);
        SS_UNROLL
        for (int layer = 0; layer < SS_BODY_LAYERS; layer++) {
            sums[layer] += weight * ss_get_clamped(job->body, layer, x + (int)tap[SS_TAP_ACROSS],
                                                   y + (int)tap[SS_TAP_DOWN]);
        }
        total += weight;
    }
    const SsColour light = {{sums[0], sums[1], sums[2]}};
    const SsColour colour = ss_colour_from_light(job->light_table, job->levels,
                                                 ss_colour_scaled(light, 1.0F / sums[SS_BODY_WEIGHT]));
    const SsLanes share = sums[SS_BODY_MATTE] * (1 / total);
    ss_colour_put(job->soft, 0, x, y, ss_colour_scaled(ss_colour_squared(colour), share));
    ss_put(job->soft, SS_SOFT_SHARE, x, y, share);
}

typedef struct {
    SsPicture picture;
    SsPlane matte;
    SsPlane soft;           /* as SsLensDisc leaves it; no data if the mover is sharp */
    SsPlane cells, blurred; /* the world's finest */
    const float *light_table;
    SsPicture result;
    float circle;
} SsLensMover;

SS_KERNEL SsColour ss_under_scenery(const SsLensMover *job, SsTaps taps, SsColour squared, SsLanes share,
                                    int x)
{
    const SsLanes coverage = ss_sample_row(job->blurred, SS_BLUR_COVERAGE, taps);
    const SsLanes veiled =
        share *
        ss_veiled_share(coverage, ss_sample_row(job->blurred, SS_BLUR_CIRCLE, taps), ss_lanes(job->circle));
    if (!ss_any_within(veiled > 0.0F, x, job->result.plane.width)) {
        return squared;
    }
    SsColour front;
    SS_EACH_CHANNEL (c) {
        front.channel[c] =
            ss_sample_row(job->blurred, SS_BLUR_FRONT + c, taps) / ss_at_least(coverage, 1e-6F);
    }
    return ss_colour_mix(squared,
                         ss_colour_squared(ss_colour_from_light(job->light_table, job->result.levels, front)),
                         veiled);
}

SS_KERNEL void ss_lens_mover(const SsLensMover *job, int x, int y)
{
    const SsPlane plane = job->result.plane;
    const SsLanes at_x = ss_ramp(x) + 0.5F;
    const SsLanes at_y = ss_lanes((float)y + 0.5F);
    const SsTaps on_world = ss_taps_over(job->cells, plane.width, plane.height, at_x, at_y);
    const SsLanes matte = ss_get_clamped(job->matte, 0, x, y);
    SsLanes share = matte;
    SsColour laid = ss_colour_scaled(ss_colour_squared(ss_picture_get(job->picture, x, y)), matte);
    if (job->soft.data) {
        const SsTaps taps = ss_taps_over(job->soft, plane.width, plane.height, at_x, at_y);
        const SsLanes softness = ss_ease(ss_lanes(fabsf(job->circle)), SS_STILL_SHARP, SS_ALL_BLURRED);
        /* It does not spread over scenery that is nearer. */
        const SsLanes ahead = (ss_sample_row(job->cells, SS_LENS_CELL_CIRCLE, on_world) - job->circle) *
                              (1 / (1 + 0.3F * fabsf(job->circle)));
        const SsLanes shown = ss_lanes_max(1.0F - ss_ease(ahead, 1, 2), matte);
        SS_EACH_CHANNEL (c) {
            laid.channel[c] =
                shown * ss_lanes_mix(laid.channel[c], ss_sample_row(job->soft, c, taps), softness);
        }
        share = shown * ss_lanes_mix(share, ss_sample_row(job->soft, SS_SOFT_SHARE, taps), softness);
    }
    if (!ss_any_within(share > 0.0F, x, plane.width)) {
        return;
    }
    const SsColour under = ss_picture_get(job->result, x, y);
    SsColour colour = ss_under_scenery(
        job, on_world, ss_colour_add_scaled(laid, ss_colour_squared(under), 1.0F - share), share, x);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] = ss_lanes_sqrt(ss_at_least(colour.channel[c], 0)) - SS_BELOW_BLACK;
    }
    ss_picture_put(job->result, x, y, ss_colour_select(share > 0.0F, colour, under),
                   ss_picture_alpha(job->result, x, y));
}
