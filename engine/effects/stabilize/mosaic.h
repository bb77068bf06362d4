/*
 * The mosaic paints a steadied frame: its own pixels wherever it has them, and the border from the nearest
 * frames that saw beyond its edge.
 */
#pragma once

#include "engine/effects/stabilize/params.h"

/* `warp` is the mesh from ss_steady_warp. */
SsImage *ss_mosaic_paint(SsWork *work, const SsStage *stage, const SsSteadying *steadying, int frame,
                         const SsGrid *warp);
