/* Regions as a mask for each frame. */
#pragma once

#include "engine/scene/stage.h"

/* One region, before it is grown, feathered or inverted. */
SsImage *ss_region_draw(SsWork *work, const SsStage *input, const SsRegion *region, int frame);

/* The union of the stage's effect's regions, at the size of its input. */
SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame);
/* Above 0 where analysis must not look. NULL if there is no such place, and on failure. */
SsImage *ss_distrusted_pixels(SsWork *work, int frame, SsSize size);

SsImage *ss_mask_inverted(const SsImage *mask);
SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity);
