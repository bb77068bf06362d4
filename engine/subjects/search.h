/*
 * This module finds a subject on a new frame. Its appearance says roughly which patches are the subject's,
 * and SAM turns that into a clean outline. A subject that was lost is looked for in the whole picture.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/networks/safetensors.h"
#include "engine/shapes/outlines.h"

#define SS_RECENT_KEYS 3

typedef struct {
    SsWeights *const *models;                /* may be NULL */
    const SsOutline *drawn;                  /* on the user's own frame */
    const SsOutline *recent[SS_RECENT_KEYS]; /* that were not in doubt, newest first; the last may be NULL */
    const SsGrid *expected;                  /* above 0 where flow has carried it */
} SsSearch;

SsBounds ss_search_area(const SsWork *work, SsBounds subject);
SsOutline *ss_search_frame(SsWork *work, const SsSearch *search, int frame);
