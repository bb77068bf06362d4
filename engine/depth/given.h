/* Depth that the user gave, at the cameras' scale and without holes. */
#pragma once

#include "engine/scene/stage.h"

/* Whether it stands in for our own on this frame. */
bool ss_depth_is_given(SsWork *work, int frame);
SsImage *ss_depth_as_given(SsWork *work, int frame);

/* Lets the shots without parallax have that depth too. Before the solve is shared. */
bool ss_solve_take_given_depth(SsScene *scene, SsSolve *solve, GError **error);
