/*
 * A clean plate is one frame that the user has painted the object out of. It stands in for the first plate
 * that would be made for its shot.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* Its frame, or -1 if the effect has none. */
int ss_clean_plate_frame(const SsEffect *effect);
/* At the stage's size. NULL on failure. */
SsImage *ss_clean_plate_load(SsWork *work, const SsStage *stage);
/* An SsEffectType's `check`. */
bool ss_clean_plate_check(const SsEffect *effect, const SsClipInfo *clip, GError **error);
