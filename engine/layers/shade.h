/*
 * A mover's shadow travels with it, so other frames show the same ground lit. This module finds the shadow by
 * comparing a frame with those.
 */
#pragma once

#include "engine/layers/surroundings.h"

typedef enum {
    SS_STANCE_UNKNOWN, /* drawn by hand, so it may be any part of anything */
    SS_STANCE_MOVING,  /* a whole thing, so what is dark at its feet is its shadow */
    SS_STANCE_RESTING,
} SsStance;

/* 1 in the shadow, on cells that are coarser than the zone's. Sets `lies_farther` if the thing is in the air,
 * and its shadow reaches the rim. */
SsGrid *ss_shade_find(const SsSurroundings *around, SsStance stance, bool *lies_farther);
