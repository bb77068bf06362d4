/*
 * A mover is a subject that moves against the scene. This module finds a frame's movers without being told:
 * where a pick lands on something that moves, and wherever else something large does. The user may mark more.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/movers/census.h"
#include "engine/movers/picks.h"

/* Where there is no parallax, a thing that stands still counts too, as nothing else could give it a depth. */
SsMover ss_mover_under(SsWork *work, const SsSource *input, SsPick pick);
/* Picked ones first, then marked ones, then the rest from the largest down. `picks` may be NULL. */
SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsPicks *picks, int frame);
/* Those of this frame's shot that the user has marked. */
void ss_movers_add_marked(SsWork *work, int frame, SsMovers *found);
