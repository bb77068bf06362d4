/*
 * The segmenter takes in a look-alike that comes close. This module tells such a stranger from the subject's
 * own parts: it goes another way, and is apart from the subject now, or was on the key before.
 */
#pragma once

#include "engine/subjects/search.h"

/* Takes them out of a new key's logits. */
void ss_strangers_drop(SsWork *work, const SsSearch *search, int frame, SsGrid *logits);
