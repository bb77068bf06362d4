/*
 * A mover that blurs before the focus is see-through at its rim. This module finds the world that shows
 * there.
 */
#pragma once

#include "engine/effects/aperture/defocus.h"

/* For SsLensLayers. It comes from the window's frames where one saw it, and else from beside the mover.
 * `input` and `cast` may be NULL if the window is the frame alone. */
SsImage *ss_world_behind(SsWork *work, const SsLensLayers *layers, const SsOptic *optic,
                         const SsSource *input, const SsCast *cast, int frame, SsWindow window);
