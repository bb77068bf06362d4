/*
 * A pixel's footprint is the part of the large picture that it averages: its own square, widened by the blur
 * of the lens or of an earlier shrinking. Upscaling undoes that footprint, so it first measures the blur.
 */
#pragma once

#include "engine/frames/source.h"

/* The sigma of the blur in this frame's shot, in the input's pixels. */
float ss_footprint_measure_blur(SsWork *work, const SsSource *input, int frame, int scale);

SsFootprint ss_footprint_new(int scale, float blur);
/* On three layers. */
SsImage *ss_footprint_apply(SsFootprint footprint, const SsImage *sharp);
