/*
 * This module finds the things that move in a frame, for trails and action shots to copy. A mover is
 * whatever disagrees with the colour that other frames agree on.
 */
#pragma once

#include "engine/effects/stage.h"

/* For the input of `stage`, within its effect's regions, at a reduced size; see SS_MOVER_DEPTH. */
SsImage *ss_movers_of(SsWork *work, const SsStage *stage, int frame);
