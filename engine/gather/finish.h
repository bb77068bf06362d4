/* The spatial finish: takes out the noise that a merge has left, and no more. */
#pragma once

#include "engine/gather/merge.h"

/* Replaces `merged->opponent`. */
void ss_finish_spatially(SsMerged *merged, const SsNoise *noise);
/* The same for a half-size picture that is mostly noise about zero. */
void ss_finish_shift(SsMerged *shift, const SsNoise *noise);
/* The colours as a picture with `original`'s alpha. `unclipping` (0 to 1) undoes the bias that noise
 * leaves where it was cut off at black or white. */
SsImage *ss_finish_picture(SsWork *work, const SsMerged *merged, const SsImage *original,
                           const SsNoise *noise, float unclipping);
