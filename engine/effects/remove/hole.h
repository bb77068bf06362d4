/*
 * The hole is the part of a frame that a removal replaces: its regions, a margin for their fringe, and the
 * shadow that a mover casts.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* 1 in the hole, and 0 elsewhere. */
SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame);
/* The same with a soft rim outside it, for a frame that is sampled. */
SsImage *ss_hole_soft(SsWork *work, const SsStage *stage, int frame);
/* How much of each pixel is replaced. It keeps the regions' feather. */
SsImage *ss_hole_matte(SsWork *work, const SsStage *stage, int frame);
/* Without the shadow, and at the size of a depth map, so it is cheap. */
SsImage *ss_hole_small(SsWork *work, const SsStage *stage, int frame);
