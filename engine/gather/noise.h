/*
 * How noisy a frame is: by scale, by colour channel and by brightness. It is measured on anchor
 * frames, from what differs between two sightings of flat blocks, and changes smoothly between them.
 */
#pragma once

#include "engine/scene/stage.h"

bool ss_noise_estimate(SsWork *work, const SsStage *stage, int frame, SsNoise *noise);
/* The noise with its standard deviation multiplied. */
SsNoise ss_noise_scaled(SsNoise noise, float factor);
/* The standard deviation of fine noise at a brightness, in each of R, G and B. */
float ss_noise_sigma(const SsNoise *noise, float brightness);
