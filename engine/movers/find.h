/*
 * A mover is a subject that moves against the scene. This module finds a frame's movers without being told:
 * where a pick lands on something that moves, and wherever else something large does. The user may mark more.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/movers/picks.h"

typedef struct {
    const SsSubject *subject; /* the scene's; NULL for none */
    SsWindow span;            /* the frames that it is followed through */
} SsMover;

#define SS_MOST_MOVERS 24

typedef struct {
    SsMover movers[SS_MOST_MOVERS];
    int count;
} SsMovers;

/* Where there is no parallax, a thing that stands still counts too, as nothing else could give it a depth. */
SsMover ss_mover_under(SsWork *work, const SsSource *input, SsPick pick);
/* Picked ones first, then marked ones, then the rest from the largest down. `picks` may be NULL. */
SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsPicks *picks, int frame);
/* The share of the area in which something plainly moves on this frame. It runs no network. */
float ss_share_moving(SsWork *work, const SsSource *input, int frame, SsBounds area);
