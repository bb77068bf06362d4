/*
 * The decoded source is the lowest one: the clip's pictures as the decoder gives them, before any depth is
 * known.
 */
#pragma once

#include "engine/frames/source.h"

/* Everything in it is far away, so that work which comes before depth can still align its frames. */
SsSource ss_source_decoded(const SsScene *scene);
/* The same once the cameras are known, with each frame flat at its usual distance. Flow between near frames
 * finds its own way from there, so depth is not worth finding for it. */
SsSource ss_source_flat(const SsScene *scene);
/* Their `picture` function, for other sources of the footage. */
SsImage *ss_source_decode(SsWork *work, const SsSource *source, int frame);
/* A depth map in which everything is far away. */
SsImage *ss_depth_far(SsDevice *device);
