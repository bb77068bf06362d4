/*
 * Stereo can put a patch of sky near, which haze or a grade by distance would show as a blot. Things stand on
 * the ground, so here what is unsure is never nearer than what lies under it in the picture.
 */
#pragma once

#include "engine/frames/source.h"

/* The input, with such depth. Depth that was imported stays as it is. */
SsSource ss_source_grounded(const SsSource *input);
