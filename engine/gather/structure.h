/*
 * This module makes the first guess for a hole, so that kerbs, rails and horizons go on straight. Each cell
 * looks along many lines to the hole's edge, and takes its values from the lines that join like to like along
 * an edge of the picture.
 */
#pragma once

#include "engine/base/grid.h"

/* Changes the first `layers` of `features` where `hole` is above 0. The first layer is brightness. */
void ss_structure_continue(SsGrid *features, int layers, const SsGrid *hole);
