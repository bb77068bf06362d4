/*
 * The temporal merge is denoising's main step. It averages a frame with its aligned neighbours, each as far
 * as it agrees, and records how much noise is left in each pixel.
 */
#pragma once

#include "engine/motion/align.h"

typedef struct {
    SsImage *opponent;   /* colour, with the size rounded up to even */
    SsImage *noise_left; /* see SS_LEFT_FINE */
} SsMerged;

void ss_merged_clear(SsMerged *merged);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsMerged, ss_merged_clear)

bool ss_merge_window(SsWork *work, const SsSource *frames, int frame, SsWindow window, const SsNoise *noise,
                     SsMerged *merged);
