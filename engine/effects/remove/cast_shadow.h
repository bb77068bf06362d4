/*
 * A mover's shadow travels with it, so other frames show the same ground lit. This module finds the shadow by
 * comparing a frame with those, and with it any bit of a subject that its outline missed.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* A small, soft mask. NULL if there is none to look for, and on failure. */
SsImage *ss_cast_shadow(SsWork *work, const SsStage *stage, int frame);
