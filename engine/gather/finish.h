/* The spatial finish: takes out the noise that a merge has left, and no more. */
#pragma once

#include "engine/gather/merge.h"

/* Replaces `merged->opponent`. */
void ss_finish_spatially(SsMerged *merged, const SsNoise *noise);
/* The same for a half-size picture that is mostly noise about zero. */
void ss_finish_shift(SsMerged *shift, const SsNoise *noise);
