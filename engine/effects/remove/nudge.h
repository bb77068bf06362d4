/*
 * Inside a hole the frame itself offers nothing to align to, so warps there are only as good as the depth.
 * But an earlier and a later frame err in opposite ways. The offset between their warps measures that error,
 * and a share of it, the nudge, takes it out of any warp.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/gather/static_warp.h"

/* How far the second warp lies from the first, smoothly, in pixels. */
SsGrid *ss_offset_between(SsWork *work, const SsImage *first, const SsImage *second, SsBounds area);
/* For SsWarpInput. */
SsImage *ss_nudge_of(const SsStaticAligner *aligner, const SsGrid *offset, float share);
