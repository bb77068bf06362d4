/*
 * Stereo finds nothing to match on a blank wall or door, or matches what is reflected in it. This module
 * gives each such surface the plane that the most of its own edges agree on.
 */
#pragma once

#include "engine/base/images.h"

/* `picture` has the depth map's size. */
SsImage *ss_depth_with_flat_blanks(SsImage *depth, const SsImage *picture);
