/*
 * A shot is a still world and its layers. A layer is one thing that moves, or that the user has picked or
 * drawn round. This module says which layers an effect's regions mean, which others lie near them, and what
 * they cover. Layers are found on the footage, so every effect shares them.
 */
#pragma once

#include "engine/movers/census.h"
#include "engine/shapes/region.h"

typedef struct {
    const SsRegion *region; /* that selects it, borrowed; NULL for one that nobody has asked for */
    SsMover mover;          /* with no subject if the region is drawn by hand */
} SsLayer;

/* Both give a list of SsLayer. This has those that the regions (SsRegion) select or keep on a frame. */
GArray *ss_layers_of(SsWork *work, const GPtrArray *regions, int frame);
/* The other layers round those: the subjects of `known` (SsRegion), marked movers, and whatever else moves
 * near a subject. */
GArray *ss_layers_beside(SsWork *work, const GArray *layers, const GPtrArray *known, int frame);

static inline bool ss_layer_is_selected(const SsLayer *layer)
{
    return layer->region && !layer->region->is_kept;
}

/* For one that a region selects: whether it stays in one place in the scene. */
bool ss_layer_is_at_rest(SsWork *work, const SsLayer *layer, int frame);
guint64 ss_layer_hash(const SsLayer *layer);

/* Masks are at the input's size, and hold only the area that they cover. */

/* Before its region grows, feathers or inverts it. */
SsImage *ss_layer_matte(SsWork *work, const SsSource *input, const SsLayer *layer, int frame);
/* What the regions keep. NULL if that is nothing, and on failure. */
SsImage *ss_regions_kept(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame);
/* What they select, less what they keep. If they only keep, they select all the rest. */
SsImage *ss_regions_mask(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame);
