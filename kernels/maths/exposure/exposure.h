/*
 * These kernels make a long exposure, by adding up the light of aligned frames.
 */
#pragma once

#include "kernels/maths/gather/noise.h"

enum {
    SS_FILM_LIGHT,
    SS_FILM_CODED = 3,
    SS_FILM_WEIGHT = 6,
    SS_FILM_WEIGHT_SQUARED,
    SS_FILM_CODED_SQUARED,
    SS_FILM_LAYERS
};

typedef struct {
    SsPicture view;
    const float *light_table;
    SsPlane film;
    float weight;
    int alpha_is_weight;
} SsExpose;

SS_KERNEL void ss_expose(const SsExpose *job, int x, int y)
{
    const SsPixelWords words = ss_words_load(job->view.plane, x, y);
    const SsLanes weight = (job->alpha_is_weight ? ss_words_alpha(words) : ss_lanes(1)) * job->weight;
    const SsColour coded = ss_colour_from_stored(job->view.levels, ss_words_stored(words));
    const SsColour light = ss_light_from_stored(job->light_table, ss_words_stored(words));
    SS_EACH_CHANNEL (c) {
        ss_add_to(job->film, SS_FILM_LIGHT + c, x, y, light.channel[c] * weight);
        ss_add_to(job->film, SS_FILM_CODED + c, x, y, coded.channel[c] * weight);
    }
    ss_add_to(job->film, SS_FILM_WEIGHT, x, y, weight);
    ss_add_to(job->film, SS_FILM_WEIGHT_SQUARED, x, y, weight * weight);
    ss_add_to(job->film, SS_FILM_CODED_SQUARED, x, y,
              ss_colour_distance_squared(coded, ss_colour_grey(0)) * weight);
}

typedef struct {
    SsPlane film;
    const float *light_table;
    SsLevels levels;
    SsNoise noise;
    SsPlane opponent, noise_left;
} SsDevelop;

/* Noise that is even in coded values would brighten a mean of light. So the mean of light is used
 * as far as the frames differ by more than their noise. */
SS_KERNEL void ss_develop(const SsDevelop *job, int x, int y)
{
    const SsLanes share = 1.0F / ss_get(job->film, SS_FILM_WEIGHT, x, y);
    const SsColour coded = ss_colour_scaled(ss_colour_get(job->film, SS_FILM_CODED, x, y), share);
    const SsColour light = ss_colour_scaled(ss_colour_get(job->film, SS_FILM_LIGHT, x, y), share);
    const SsLanes spread = ss_get(job->film, SS_FILM_CODED_SQUARED, x, y) * share -
                           ss_colour_distance_squared(coded, ss_colour_grey(0));
    const SsLanes level = ss_noise_at_brightness(&job->noise, ss_colour_brightness(coded));
    const SsLanes noise =
        level * (job->noise.variance[0][0] + job->noise.variance[0][1] + job->noise.variance[0][2]);
    const SsLanes real = ss_at_least(1.0F - 1.2F * noise / ss_at_least(spread, 1e-3F), 0);
    ss_colour_put(
        job->opponent, 0, x, y,
        ss_opponent_from_rgb(ss_colour_mix(
            coded, ss_colour_from_stored(job->levels, ss_stored_from_light(job->light_table, light)), real)));
    ss_put(job->noise_left, 0, x, y, level * ss_get(job->film, SS_FILM_WEIGHT_SQUARED, x, y) * share * share);
}
