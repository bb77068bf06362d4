/*
 * The spatial filter is denoising's last step. It works within one frame, and removes the noise that the
 * temporal merge has left and no more.
 */
#pragma once

#include "engine/effects/denoise/temporal_merge.h"

/* Replaces `merged->opponent`. */
void ss_spatial_filter(SsMerged *merged, const SsNoise *noise);
/* The same for a half-size picture that is mostly noise about zero. */
void ss_spatial_filter_shift(SsMerged *shift, const SsNoise *noise);

typedef struct {
    float strength;     /* 0 to 1, for evening out ripples and undoing the bias of clipped noise */
    float luma, colour; /* the shares of the change that are made */
    bool shows_removed;
} SsDenoiseMix;

/* The colours as a picture with `original`'s alpha. */
SsImage *ss_merged_picture(SsWork *work, const SsMerged *merged, const SsImage *original,
                           const SsNoise *noise, SsDenoiseMix mix);
