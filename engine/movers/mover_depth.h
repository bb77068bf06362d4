/*
 * Stereo cannot measure what moves, so this module places it. A mover is as far away as the ground that it
 * stands on, and while it is off the ground its size in the picture says how that distance has changed.
 */
#pragma once

#include "engine/movers/scenery.h"

/* Of the middle of its body. `picks` may be NULL, here and below. */
float ss_mover_inverse_depth(SsWork *work, const SsSource *input, const SsPicks *picks, SsMover mover,
                             int frame);
/* 0 if there is none. */
float ss_largest_mover_inverse_depth(SsWork *work, const SsSource *input, const SsPicks *picks, int frame);

/* The scenery's depth with the movers in it, for each of the input's pixels. */
SsImage *ss_depth_with_movers(SsWork *work, const SsSource *input, const SsPicks *picks, int frame);
/* The same with 0 for the scenery, at any size. */
SsImage *ss_movers_alone(SsWork *work, const SsSource *input, int frame, SsSize size);
/* The input, with the movers in its depth. */
SsSource ss_source_with_movers(const SsSource *input);
