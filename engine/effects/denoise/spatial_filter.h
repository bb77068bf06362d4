/*
 * The spatial filter is denoising's last step. It works within one channel of one frame, and removes the
 * noise that averaging has left and no more.
 */
#pragma once

#include "engine/frames/source.h"

typedef enum {
    SS_FINISH_FRESH,    /* after a running mean of noise that is new in every frame */
    SS_FINISH_LASTING,  /* or that a codec makes last */
    SS_FINISH_THOROUGH, /* with three times the work */
} SsFinish;

/* `noise_left` is a quarter of the size, and multiplies the variances of this channel of `noise`. */
SsImage *ss_spatial_filter(const SsImage *noisy, const SsImage *noise_left, const SsNoise *noise, int channel,
                           SsFinish finish);

/* The mix with its ripple set. `strength` is from 0 to 1. */
SsDenoiseMix ss_mix_with_ripple(SsDenoiseMix mix, const SsNoise *noise, float strength);
/* Three cleaned opponent channels as a picture, with `original`'s alpha. */
SsImage *ss_cleaned_picture(SsWork *work, const GPtrArray *channels, const SsImage *original,
                            const SsNoise *noise, float strength, SsDenoiseMix mix);
