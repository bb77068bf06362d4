/*
 * Tracking and depth must keep away from objects that will be removed, and from letterbox bars. This module
 * gives those pixels as a mask.
 */
#pragma once

#include "engine/frames/work.h"

/* Above 0 where analysis must not look. NULL if there is no such place, and on failure. */
SsImage *ss_distrusted_pixels(SsWork *work, int frame, SsSize size);
