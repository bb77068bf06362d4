/*
 * This module finds what moves against the scene in one frame: pixels that follow neither the cameras nor the
 * background that other frames show there.
 */
#pragma once

#include "engine/frames/source.h"

#define SS_EVIDENCE_PIXELS 240000
/* Evidence from which a pixel surely moves, and from which it may. */
#define SS_SURELY_MOVES 0.6F
#define SS_MAY_MOVE 0.3F

/* From 0 to 1, at the size of `small`. It is 0 outside `limit`, which may be NULL. */
SsImage *ss_motion_evidence(SsWork *work, const SsSource *small, int frame, const SsImage *limit);
