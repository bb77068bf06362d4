/*
 * The user may point at more than the segmenter can hold on to: a lead that is brushed in, or the lines in a
 * rectangle round a kite surfer. This module says where such things are on any frame.
 */
#pragma once

#include "engine/layers/layer.h"

/* All give masks at the input's size, or NULL if there is none and on failure. */

/* What the layer's strokes on this very frame add, or with `erases` take away. */
SsImage *ss_layer_strokes(SsWork *work, const SsSource *input, const SsLayer *layer, int frame, bool erases);
/* Where what was pointed at has probably gone, if it travels with the layer. */
SsImage *ss_layer_pointed_at(SsWork *work, const SsSource *input, const SsLayer *layer, int frame);
/* One correction's strokes, where they are on this frame if what they cover keeps still. */
SsImage *ss_hint_in_scene(SsWork *work, const SsSource *input, const SsHint *hint, int frame);
