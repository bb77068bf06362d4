/*
 * This module measures how noisy a frame is, by scale, colour channel and brightness, and how long that noise
 * lasts. It compares two sightings of flat blocks on anchor frames, and interpolates between the anchors.
 */
#pragma once

#include "engine/frames/source.h"

/* How many frames beyond an anchor it looks. */
#define SS_NOISE_REACH 9

/* In the channels of this format. */
bool ss_noise_estimate(SsWork *work, const SsSource *frames, int frame, const SsColourFormat *planes,
                       SsNoise *noise);
/* Threads that call it together share the work for a short window. */
void ss_noise_prefetch(SsWork *work, const SsSource *frames, SsWindow window, const SsColourFormat *planes);
/* The noise with its standard deviations multiplied. */
SsNoise ss_noise_scaled(SsNoise noise, float brightness, float colour);
/* The standard deviation of fine noise at a brightness, in each of R, G and B. */
float ss_noise_sigma(const SsNoise *noise, float brightness);

/* Whether a codec hands it on from one frame to the next. */
bool ss_noise_lasts(const SsNoise *noise);
