/*
 * The mosaic paints a steadied frame: its own pixels wherever it has them, and the border from the nearest
 * frames that saw beyond its edge. What none of them saw is inpainted.
 */
#pragma once

#include "engine/effects/stabilize/params.h"

/* `view` is the part of the steadied picture that fills the result, in shares. */
SsImage *ss_mosaic_paint(SsWork *work, const SsStage *stage, const SsSteadying *steadying, int frame,
                         SsBounds view);
