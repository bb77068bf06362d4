/*
 * These kernels change a picture's light: by a grade, and by haze.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

/* For values above 0, to 1 part in 10^4. */
SS_KERNEL SsLanes ss_logarithm(SsLanes value)
{
    SsIntLanes bits;
    memcpy(&bits, &value, sizeof bits);
    const SsIntLanes fraction_bits = (bits & 0x7fffff) | 0x3f800000;
    SsLanes fraction;
    memcpy(&fraction, &fraction_bits, sizeof fraction);
    const SsLanes ratio = (fraction - 1.0F) / (fraction + 1.0F);
    const SsLanes square = ratio * ratio;
    return ss_to_float((bits >> 23) - 127) * 0.69314718F +
           2.0F * ratio * (1.0F + square * (1.0F / 3 + square * (0.2F + square / 7.0F)));
}

typedef struct {
    SsPicture picture, result;
    const float *light_table;
    float gains[3];
    float shares[3]; /* of each channel in luminance */
    float contrast, saturation;
    SsPlane lut; /* a row for each green and blue, of coded values from 0 to 1; or no data */
    float lut_share;
} SsGrade;

#define SS_MIDDLE_GREY (0.18F * 255)

SS_KERNEL SsColour ss_lut_look_up(SsPlane lut, SsColour colour)
{
    const float last = (float)(lut.width - 1);
    const SsLanes red = ss_lanes_clamp(colour.channel[0] * (last / 255), 0, last) + 0.5F;
    const SsLanes green = ss_lanes_clamp(colour.channel[1] * (last / 255), 0, last) + 0.5F;
    const SsLanes blue = ss_lanes_clamp(colour.channel[2] * (last / 255), 0, last);
    const SsLanes slice = ss_at_most(ss_lanes_floor(blue), last - 1);
    const SsTaps low = ss_taps_at(lut, red, green + slice * (float)lut.width);
    const SsTaps high = ss_taps_at(lut, red, green + (slice + 1.0F) * (float)lut.width);
    SS_EACH_CHANNEL (c) {
        colour.channel[c] =
            255.0F * ss_lanes_mix(ss_sample(lut, c, low), ss_sample(lut, c, high), blue - slice);
    }
    return colour;
}

/* Contrast turns round middle grey, on luminance alone, so that it leaves hues as they are. */
SS_KERNEL void ss_grade(const SsGrade *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    SsColour light = ss_light_from_stored(job->light_table, ss_words_stored(words));
    SsLanes luminance = ss_lanes(0);
    SS_EACH_CHANNEL (c) {
        light.channel[c] *= job->gains[c];
        luminance += light.channel[c] * job->shares[c];
    }
    SsLanes gain = ss_lanes(1);
    if (job->contrast != 1) {
        const SsLanes power =
            (job->contrast - 1) * ss_logarithm(ss_at_least(luminance / SS_MIDDLE_GREY, 1e-3F));
        gain = ss_select(power > 0.0F, 1.0F / ss_decay(power), ss_decay(-power));
    }
    SS_EACH_CHANNEL (c) {
        light.channel[c] = gain * (light.channel[c] + (job->saturation - 1) * (light.channel[c] - luminance));
    }
    SsColour colour =
        ss_colour_from_stored(job->picture.levels, ss_stored_from_light(job->light_table, light));
    if (job->lut.data) {
        colour = ss_colour_mix(colour, ss_lut_look_up(job->lut, colour), ss_lanes(job->lut_share));
    }
    ss_picture_put(job->result, x, y, colour, ss_words_alpha(words));
}

typedef struct {
    SsPicture picture, result;
    SsPlane depth; /* of any size */
    const float *light_table;
    float light[3];
    float density;    /* for each scene unit */
    float start, end; /* depths between which it lies */
} SsFog;

SS_KERNEL void ss_fog(const SsFog *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->picture.plane, x, y);
    const SsLanes depth =
        ss_depth_from_inverse(ss_get_over(job->depth, SS_DEPTH_INVERSE, job->picture.plane, x, y));
    const SsLanes thickness = job->density * (ss_lanes_clamp(depth, job->start, job->end) - job->start);
    const SsColour haze = {{ss_lanes(job->light[0]), ss_lanes(job->light[1]), ss_lanes(job->light[2])}};
    const SsColour stored = ss_words_stored(words);
    const SsColour light =
        ss_colour_mix(haze, ss_light_from_stored(job->light_table, stored), ss_decay(thickness));
    ss_words_store(
        job->result.plane, x, y,
        ss_words_from_stored(
            ss_colour_select(thickness > 0.0F, ss_stored_from_light(job->light_table, light), stored),
            ss_words_alpha(words)));
}
