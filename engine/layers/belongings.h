/*
 * A layer's belongings are what goes with it beyond its outline: the parts that the segmenter missed, and the
 * shadow that it casts.
 */
#pragma once

#include "engine/layers/layer.h"

/* The images of the record: soft masks, smaller than the picture, which cover their things with room to
 * spare. */
enum { SS_BELONGINGS_PARTS, SS_BELONGINGS_SHADE };

/* Its data. */
typedef struct {
    bool is_in_doubt; /* as in SsParts */
    SsBounds body;    /* in the masks' pixels */
} SsBelongings;

/* `others` (SsLayer) compete for what lies near them. `shadow` is how far that is looked for, in the layer's
 * widths. Either image may be NULL. */
SsRecord *ss_belongings_of(SsWork *work, const SsLayer *layer, const GArray *others, int frame, float shadow);
