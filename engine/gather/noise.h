/*
 * This module measures how noisy a frame is, by scale, colour channel and brightness, and how long that noise
 * lasts. It compares two sightings of flat blocks on anchor frames, and interpolates between the anchors.
 */
#pragma once

#include "engine/frames/source.h"

bool ss_noise_estimate(SsWork *work, const SsSource *frames, int frame, SsNoise *noise);
/* The noise with its standard deviations multiplied. */
SsNoise ss_noise_scaled(SsNoise noise, float brightness, float colour);
/* The standard deviation of fine noise at a brightness, in each of R, G and B. */
float ss_noise_sigma(const SsNoise *noise, float brightness);
