/*
 * Until a shot is analysed, a lens takes it to be whatever was clicked, standing on level ground.
 */
#pragma once

#include "engine/effects/aperture/defocus.h"
#include "engine/effects/aperture/focus.h"

/* Fills in the depth and the bodies, and returns the inverse depth in focus. That of the horizon is 0, and
 * that of the first point 1. There must be one. */
float ss_lens_layers_guess(SsWork *work, SsLensLayers *layers, const SsCast *cast, int frame, SsPull pull);
