/* Regions as a mask for each frame. */
#pragma once

#include "engine/scene/stage.h"

/* The union of the stage's effect's regions, at the size of its input. */
SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame);
/* Above 0 where analysis must not look. NULL if there is no such place, and on failure. */
SsImage *ss_distrusted_pixels(SsWork *work, int frame, SsSize size);

SsImage *ss_mask_inverted(const SsImage *mask);
SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity);
