/*
 * The hole is the part of a frame that a removal replaces: its regions, a margin for their fringe, and the
 * shadow that a mover casts.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* A hole's images, which all hold one area. */
enum {
    SS_HOLE_MATTE, /* how much of each pixel is replaced; it keeps the regions' feather */
    SS_HOLE_SOLID, /* 1 in the hole, and 0 elsewhere */
    SS_HOLE_SOFT,  /* the same with a soft rim outside it, for a frame that is sampled */
};

/* One of those. They are made together. */
SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame, int kind);
/* How far round a hole its seam is measured, in pixels. Its images hold that ring too. */
float ss_hole_ring(const SsStage *stage);
/* Without the shadow, and at the size of a depth map, so it is cheap. */
SsImage *ss_hole_small(SsWork *work, const SsStage *stage, int frame);
