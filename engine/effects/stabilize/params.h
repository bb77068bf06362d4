/*
 * These are the stabiliser's parameters, and what its parts share while they work on a frame.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/effects/stage.h"

enum { SS_STEADY_SMOOTHNESS, SS_STEADY_MODE, SS_STEADY_HORIZON, SS_STEADY_ROLL, SS_STEADY_CROP };
typedef enum { SS_STEADY_SMOOTH, SS_STEADY_LOCKED, SS_STEADY_SUBJECT } SsSteadyMode;

typedef struct {
    const SsEffect *effect;
    /* Motion is measured on a small copy of the footage, so that the effects below and a preview's size do
     * not change it. Positions are in its pixels. */
    const SsSource *frames;
    guint64 key;
    SsSteadyMode mode;
    float calm_frames; /* changes that take fewer frames than about this many count as shake */
    float zoom;
} SsSteadying;

typedef SsImage *(*SsSteadyMaker)(SsWork *work, const SsSteadying *steadying, int frame);
/* As ss_stage_cached. */
SsImage *ss_steadying_cached(SsWork *work, const SsSteadying *steadying, SsSteadyMaker make, int frame);
