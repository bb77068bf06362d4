/*
 * This module finds a subject on a new frame. The segmenter looks for what it remembers, in a crop round
 * where flow has carried the last outline. A subject that was lost is looked for in the whole picture.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/networks/safetensors.h"
#include "engine/shapes/outlines.h"

#define SS_RECENT_KEYS 2

typedef struct {
    const SsWeights *sam;                    /* may be NULL */
    const SsOutline *drawn;                  /* on the user's own frame */
    const SsOutline *recent[SS_RECENT_KEYS]; /* that were not in doubt, newest first; the last may be NULL */
    const SsGrid *expected;                  /* above 0 where flow has carried it */
} SsSearch;

SsOutline *ss_search_frame(SsWork *work, const SsSearch *search, int frame);
