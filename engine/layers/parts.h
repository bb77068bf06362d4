/*
 * An outline misses spokes, leads and ribbons. They differ from the still world and hang together with their
 * layer, which is how this module finds them.
 */
#pragma once

#include "engine/layers/surroundings.h"

typedef struct {
    SsGrid *parts;    /* 1 on them, on the zone's cells */
    bool is_in_doubt; /* some may have been missed */
} SsParts;

/* The caller frees the grid. `shade` is from ss_shade_find. Any difference counts where `likely`, which may
 * be NULL, is above 0. */
SsParts ss_parts_find(const SsSurroundings *around, const SsGrid *shade, const SsGrid *likely);

/* Of the mask's cells outside the layer: the share that differ from the world. */
float ss_share_strange(const SsSurroundings *around, const SsGrid *mask);
