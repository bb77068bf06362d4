/*
 * Passers are the layers that come before a surface. The layer that carries it, such as a van or a phone, is
 * none of them.
 */
#pragma once

#include "engine/surfaces/surface.h"

typedef struct {
    SsMover mover;
    SsOutline *outline;
} SsPasser;

/* A list of them that frees its own. It takes a census, so ask only where something is seen to pass. Those
 * that an effect below has removed are still in the footage, and are listed if `as_filmed` is set. */
GArray *ss_passers_on(SsWork *work, const SsSurface *surface, int frame, const SsHomography *pose,
                      bool as_filmed);

/* On a view's cells, with room to spare: 1 under the passers, which may be NULL, and under what the surface's
 * effect keeps. `as_filmed` adds what has been removed. NULL if there is nothing. */
SsGrid *ss_passers_in_view(SsWork *work, const SsSurface *surface, int frame, const SsHomography *pose,
                           const SsGrid *view, const GArray *passers, bool as_filmed);
/* Marks those cells, which may be NULL, as unseen. */
void ss_view_hold_out(SsGrid *view, const SsGrid *cells);
