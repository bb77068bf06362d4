/*
 * This module makes a gathered background look like its frame, with no seam and the same sharpness.
 */
#pragma once

#include "engine/effects/remove/views.h"

/* `behind` and `origin` are as SsUnderlayPlates leaves them. What `behind` does not cover is invented. */
SsImage *ss_plate_finish(SsWork *work, const SsTarget *target, const SsImage *behind, const SsImage *origin);
