/* Averages a frame with its aligned neighbours, each as far as it agrees. */
#pragma once

#include "engine/gather/align.h"

typedef struct {
    SsImage *opponent;   /* colour, with the size rounded up to even */
    SsImage *noise_left; /* see SS_LEFT_FINE */
} SsMerged;

void ss_merged_clear(SsMerged *merged);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsMerged, ss_merged_clear)

bool ss_merge_window(SsWork *work, const SsStage *stage, int frame, SsWindow window, const SsNoise *noise,
                     SsMerged *merged);
