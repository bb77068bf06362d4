/*
 * This module finds a shot's floor, for the 3D view's grid.
 */
#pragma once

#include "engine/frames/source.h"

typedef struct {
    SsVector origin;          /* under the shot's middle camera */
    SsVector across, forward; /* of length 1; both 0 if there is no depth */
} SsFloor;

SsFloor ss_floor_of(SsWork *work, int frame);
