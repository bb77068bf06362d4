/*
 * Long exposures, trails and action shots all combine frames under a shutter, which gives each frame a
 * weight. This module builds those shutters and renders with them.
 */
#pragma once

#include "engine/effects/stage.h"

#define SS_USUAL_STREAK_OPACITY 0.4
#define SS_USUAL_COPIES 8

typedef enum {
    SS_SHUTTER_AVERAGES, /* all light adds up, as on film */
    SS_SHUTTER_STREAKS,  /* only movers are laid over the frame, smeared; a weight is an opacity */
    SS_SHUTTER_COPIES,   /* the same, but sharp */
} SsShutterBlend;

typedef struct {
    SsShutterBlend blend;
    SsWindow window;
    float *weights; /* one for each frame of the window */
} SsShutter;

void ss_shutter_clear(SsShutter *shutter);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsShutter, ss_shutter_clear)

/* Closed throughout the window. */
SsShutter ss_shutter_new(SsShutterBlend blend, SsWindow window);
/* The presets. Lengths are in frames. */
SsShutter ss_shutter_box(SsWork *work, const SsStage *stage, int frame, double length);
SsShutter ss_shutter_decay(SsWork *work, const SsStage *stage, int frame, double length, double opacity);
/* On every `interval`-th frame of the clip, `copies` times back and, with `ahead`, forward too. */
SsShutter ss_shutter_impulses(SsWork *work, const SsStage *stage, int frame, int interval, int copies,
                              bool ahead, double opacity);

/* By the method of the stage's effect. Averages are limited to its regions; movers are taken from them. */
SsImage *ss_shutter_render(SsWork *work, const SsStage *stage, int frame, SsImage *original,
                           const SsShutter *shutter, double sigma_order);
