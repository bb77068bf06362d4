/*
 * This module outlines a subject on a frame that the user has drawn on.
 */
#pragma once

#include "engine/frames/work.h"
#include "engine/networks/safetensors.h"
#include "engine/shapes/subject.h"

/* `before` is the outline that a correction changes, or NULL for a rectangle. `sam` may be NULL. */
SsOutline *ss_hint_outline(SsWork *work, const SsWeights *sam, const SsHint *hint, const SsOutline *before);
