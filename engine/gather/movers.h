/* Finds what moves in a frame: what disagrees with the colour that other frames agree on. */
#pragma once

#include "engine/scene/stage.h"

/* For the input of `stage`, within its effect's regions, at a reduced size; see SS_MOVER_DEPTH. */
SsImage *ss_movers_of(SsWork *work, const SsStage *stage, int frame);
