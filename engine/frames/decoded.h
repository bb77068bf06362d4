/*
 * The decoded source is the lowest one: the clip's pictures as the decoder gives them, before any depth is
 * known.
 */
#pragma once

#include "engine/frames/source.h"

/* For the scene, which keeps it. Everything in it is far away, so that work which comes before depth can
 * still align its frames. */
SsSource ss_source_of_clip(const SsClipInfo *info);
/* The footage with both its fields, as it was stored. */
SsSource ss_source_interlaced(const SsSource *footage, const SsClipInfo *info);
/* The input, once the cameras are known, with each frame flat at its usual distance. Flow between near frames
 * finds its own way from there, so depth is not worth finding for it. */
SsSource ss_source_flat(const SsSource *input);
/* A depth map in which everything is far away. */
SsImage *ss_depth_far(SsDevice *device);

/* Drops a decoded frame from the cache, once it is done with. */
void ss_decoded_retire(SsWork *work, int frame);

/* For the type of a source that waits for no analysis: all is far away, in one shot from a camera that stands
 * still. */
SsImage *ss_depth_unknown(SsWork *work, const SsSource *source, int frame);
SsSolvedFrame ss_solved_unknown(SsWork *work, const SsSource *source, int frame);
