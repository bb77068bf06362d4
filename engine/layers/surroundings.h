/*
 * A layer's surroundings are the zone round it on one frame, together with the still world there as other
 * frames show it, with the layer held out. Whatever differs from that world belongs to some layer, or is the
 * world's own restlessness.
 */
#pragma once

#include "engine/layers/layer.h"

/* More shows thinner parts, and every warp costs in proportion. */
#define SS_SURROUNDINGS_PIXELS 210000

/* Images hold the zone, at that size. Grids have a cell for each of its pixels, and those for positions. */
typedef struct {
    SsImage *picture;
    GPtrArray *views;  /* SsImage, as SsWarpStatic leaves them */
    SsGrid *distance;  /* outside the layer, in its widths */
    SsGrid *clearance; /* the same from the nearest other layer; NULL if there is none */
    SsBounds bounds;   /* of the layer; empty if it is not in the frame, and then nothing else is set */
    float width;       /* the side of a square of that area */
    float reach;       /* of the zone, in widths */
} SsSurroundings;

/* `small` is the footage at that size. `others` is a mask, and may be NULL. False on failure. */
bool ss_surroundings_init(SsSurroundings *around, SsWork *work, const SsSource *small, const SsLayer *layer,
                          const SsImage *others, int frame, float reach);
/* Adds the views. */
void ss_surroundings_look(SsSurroundings *around, SsWork *work, const SsSource *small, const SsLayer *layer,
                          int frame);
void ss_surroundings_clear(SsSurroundings *around);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsSurroundings, ss_surroundings_clear)

/* A mask's values on the zone's cells. */
SsGrid *ss_surroundings_read(const SsSurroundings *around, const SsImage *mask);
