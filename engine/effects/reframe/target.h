/*
 * This module finds what a new frame follows: the effect's regions, or else the main mover.
 */
#pragma once

#include "engine/effects/stage.h"

/* In shares of the stage's input. */
typedef struct {
    SsBounds bounds; /* empty where it is not seen */
    SsPoint centre;
    float travel; /* to the right since the frame before, against the world */
} SsFramedSubject;

/* One for each of these frames, which lie in one take. */
SsFramedSubject *ss_targets_through(SsWork *work, const SsStage *stage, SsWindow frames);
