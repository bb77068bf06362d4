/* Carries a shape along with the moving thing that it was drawn round. */
#pragma once

#include "engine/scene/stage.h"

/* The shape on another frame of the same shot: moved and scaled, frame by frame, as its content is. */
SsPolygon ss_shape_follow(SsWork *work, const SsShapeKey *key, int frame);
