/*
 * A mover is a subject that moves against the scene. This module finds a frame's movers without being told:
 * where a pick lands on something that moves, and wherever else something large does. The user may mark more.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/movers/census.h"
#include "engine/movers/picks.h"

/* What an effect knows of who is in the shot. */
typedef struct {
    SsPicks picks;
    GPtrArray *known; /* SsRegion: the project's layers, which a pick may land on; may be NULL */
    GPtrArray *gone;  /* the regions of each effect that has removed something, as lists; may be NULL */
} SsCast;

/* Drops the list `gone`. */
void ss_cast_clear(SsCast *cast);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsCast, ss_cast_clear)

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
/* Every layer of this frame's stretch, whether it is gone or not. */
SsMovers ss_movers_all(SsWork *work, const SsCast *cast, int frame);
/* Whether an effect below has removed it, as seen on the frame where it was found. */
bool ss_mover_is_gone(SsWork *work, const SsCast *cast, SsMover mover);
