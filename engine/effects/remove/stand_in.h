/*
 * Where a removed layer hid a part of another, the plate would show the world through that one. A nearby
 * frame that shows it whole stands in for the part.
 */
#pragma once

#include "engine/effects/stage.h"

/* Paints them onto the background that has been found for a frame, which is then in doubt. */
void ss_stand_ins_paint(SsWork *work, const SsStage *stage, int frame, SsImage *background);
