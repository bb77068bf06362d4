/*
 * This module moves and scales a drawn shape so that it follows the moving thing that it was drawn round.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/shape.h"

/* The marks of frame `from` on another frame of the same shot: moved and scaled, frame by frame, as
 * their content is. The caller frees them. */
SsMark *ss_shape_follow(SsWork *work, const SsShape *shape, int from, int to);

/* Replaces the keys after `from`, as far as `to`, with as few as follow the content. It stops early at
 * a cut, or once the shape has left the picture. The cameras must be known. */
bool ss_shape_track(SsScene *scene, SsShape *shape, int from, int to, const SsJob *job, GError **error);
