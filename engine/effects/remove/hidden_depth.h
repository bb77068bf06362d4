/*
 * This module finds the depth of what lies behind a removal's regions, from the frames that see past them.
 */
#pragma once

#include "engine/effects/stage.h"

/* The input's depth with the regions gone. */
SsImage *ss_hidden_depth(SsWork *work, const SsStage *stage, int frame);
