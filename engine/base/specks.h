/*
 * Birds, snow and confetti are thin things on a plain ground. They can outnumber the scenery's corners and
 * move as one, so whatever measures the camera first asks where they are.
 */
#pragma once

#include "engine/base/grid.h"

/* Over the picture: 1 among specks, and 0 where it is solid or empty. `brightness` is of 255. */
SsGrid *ss_specks_in(const float *brightness, SsSize size);
