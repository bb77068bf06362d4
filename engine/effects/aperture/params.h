/*
 * The parameters of aperture.
 */
#pragma once

#include "engine/effects/effect.h"

enum {
    SS_LENS_METHOD,
    SS_LENS_STOP,
    SS_LENS_FOCUS,
    SS_LENS_PULL,
    SS_LENS_EASE,
    SS_LENS_SHAPE,
    SS_LENS_BLOOM,
    SS_LENS_BLUR,
    SS_LENS_POINTS,
    SS_LENS_SURFACE,
    SS_LENS_TILT,
    SS_LENS_SWING,
    SS_LENS_WINDOW,
    SS_LENS_PARAMS
};

/* The f-stop at which `blur` holds as it is given. */
#define SS_USUAL_STOP 2.8

extern const SsParam ss_lens_params[SS_LENS_PARAMS];

bool ss_lens_check(const SsEffect *effect, const SsClipInfo *clip, GError **error);
