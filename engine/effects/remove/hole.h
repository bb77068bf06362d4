/*
 * The hole is the part of a frame that a removal replaces: its layers, a margin for their fringe, and their
 * belongings. Other layers are left as they were filmed.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* A hole's images. The first two hold one area. */
enum {
    SS_HOLE_MATTE, /* how much of each pixel is replaced; it keeps the regions' feather */
    SS_HOLE_SOLID, /* 1 where the background is wanted, and 0 elsewhere */
    SS_HOLE_SOFT,  /* what is not the still world, with a soft rim, for a frame that is sampled */
    /* These two are NULL if there is no other layer near. */
    SS_HOLE_SPARED, /* how much of each pixel is another layer's */
    SS_HOLE_OTHERS, /* the same with a margin, outside the hole, for a plate that is sampled */
};

/* One of those. They are made together. */
SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame, int kind);
/* Whether something of what was removed may still show. */
bool ss_hole_is_in_doubt(SsWork *work, const SsStage *stage, int frame);
/* How far round a hole its seam is measured, in pixels. Its images hold that ring too. */
float ss_hole_ring(const SsStage *stage);
/* Without the shadow, and at the size of a depth map, so it is cheap. */
SsImage *ss_hole_small(SsWork *work, const SsStage *stage, int frame);
