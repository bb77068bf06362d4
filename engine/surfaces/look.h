/*
 * A look says what a frame does to a surface, against the frame where it was pinned: how its light has
 * changed, and what hides it that is no layer.
 */
#pragma once

#include "engine/surfaces/surface.h"

/* All are on one view's cells. The last two may be NULL. */
typedef struct {
    const SsGrid *reference, *view;
    const SsGrid *passing, *nearer;
    bool suspects; /* whatever comes in from outside with another colour */
} SsLookInput;

/* It has SS_LOOK_LAYERS. */
SsGrid *ss_look_of(SsLookInput input);
/* Of each channel's light, over what both views show. */
void ss_views_gains(const SsGrid *reference, const SsGrid *view, float gains[3]);
