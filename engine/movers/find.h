/*
 * A mover is a subject that moves against the scene. This module finds a frame's movers without being told:
 * where a pick lands on something that moves, and wherever else something large does. The user may mark more.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/movers/census.h"
#include "engine/movers/picks.h"

/* What a lens knows of who is in the shot. */
typedef struct {
    SsPicks picks;
    GPtrArray *known; /* SsRegion: the project's layers, which a pick may land on; may be NULL */
    GPtrArray *gone;  /* the regions of each effect that has removed something, as lists; may be NULL */
} SsCast;

/* Of all that movers depend on, which the timing of its picks is not. 0 for NULL. */
guint64 ss_cast_hash(const SsCast *cast);

/* For one of its picks. Where there is no parallax, a thing that stands still counts too, as nothing else
 * could give it a depth. */
SsMover ss_mover_under(SsWork *work, const SsSource *input, const SsCast *cast, int pick);
/* The same as far as it shows at once, with no need of cameras. */
SsMover ss_mover_guessed(SsWork *work, const SsCast *cast, int pick);
/* Picked ones first, then marked ones, then the rest from the largest down. `cast` may be NULL. */
SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
/* Those of this frame's shot that the user has marked. */
void ss_movers_add_marked(SsWork *work, int frame, SsMovers *found);
