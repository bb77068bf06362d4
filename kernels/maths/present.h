/*
 * This kernel turns a finished frame into half floats for the screen.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

/* The bits of a half float, for values from 0 to 65504. Less than 2^-14 becomes 0. */
SS_KERNEL SsIntLanes ss_half_bits(SsLanes value)
{
    const SsLanes rebiased = ss_keep(value >= 6.1035156e-5F, ss_at_most(value, 65504)) * 1.92592994e-34F;
    SsIntLanes bits;
    memcpy(&bits, &rebiased, sizeof bits);
    return (bits + 0x1000) >> 13;
}

/* Rows are padded as in any plane. Layer 0 is colour for an sRGB screen with alpha; layer 1 is
 * inverse depth, confidence and a mask to tint. */
enum { SS_SCREEN_COLOUR, SS_SCREEN_DEPTH, SS_SCREEN_LAYERS };

typedef struct {
    SsPicture picture;
    SsPlane depth;            /* of any size; or no data */
    const float *light_table; /* for a picture that needs tone mapping; else NULL */
    SsPlane screen;
    SsPlane tint; /* of any size; or no data */
} SsPresent;

/* BT.2020 light to an sRGB screen, with a shoulder for what is brighter than white. */
SS_KERNEL SsColour ss_tone_map(SsColour light)
{
    const float to_srgb[9] = {1.6605F,  -0.5876F, -0.0728F, -0.1246F, 1.1329F,
                              -0.0083F, -0.0182F, -0.1006F, 1.1187F};
    const SsVector wide = {light.channel[0], light.channel[1], light.channel[2]};
    const SsVector narrow = ss_vector_scaled(ss_rotate(to_srgb, wide), ss_lanes(1 / 255.0F));
    const SsLanes peak = ss_at_least(ss_lanes_max(narrow.x, ss_lanes_max(narrow.y, narrow.z)), 0.5F);
    const SsLanes squeeze = (1.0F - 0.25F / peak) / peak;
    SsColour shown = {{narrow.x, narrow.y, narrow.z}};
    SS_EACH_CHANNEL (c) {
        const SsLanes root = ss_lanes_sqrt(ss_at_least(shown.channel[c] * squeeze, 0));
        shown.channel[c] =
            255.0F * (0.72F * root + 0.28F * ss_lanes_sqrt(root) * ss_lanes_sqrt(ss_lanes_sqrt(root)));
    }
    return shown;
}

SS_KERNEL void ss_present(const SsPresent *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    const SsColour stored = ss_words_stored(words);
    const SsColour colour =
        ss_colour_scaled(job->light_table ? ss_tone_map(ss_light_from_stored(job->light_table, stored))
                                          : ss_colour_from_stored(job->picture.levels, stored),
                         ss_lanes(1 / 255.0F));
    const SsPixelWords shown = {ss_half_bits(colour.channel[0]) | ss_half_bits(colour.channel[1]) << 16,
                                ss_half_bits(colour.channel[2]) | ss_half_bits(ss_words_alpha(words)) << 16};
    ss_words_store(job->screen, x, y, shown);

    SsPixelWords depth = {ss_int_lanes(0), ss_int_lanes(0)};
    if (job->depth.data) {
        const SsTaps taps = ss_taps_over(job->depth, job->screen.width, job->screen.height, ss_ramp(x) + 0.5F,
                                         ss_lanes((float)y + 0.5F));
        depth.red_green = ss_half_bits(ss_sample(job->depth, SS_DEPTH_INVERSE, taps)) |
                          ss_half_bits(ss_sample(job->depth, SS_DEPTH_CONFIDENCE, taps)) << 16;
    }
    if (job->tint.data) {
        depth.blue_alpha = ss_half_bits(ss_get_over(job->tint, 0, job->screen, x, y));
    }
    ss_words_store(job->screen, x, y + job->screen.height, depth);
}
