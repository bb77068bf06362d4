/*
 * This module turns depth files from a sensor or another program into depth maps. It brings them to the
 * cameras' scale and fills their holes.
 */
#pragma once

#include "engine/frames/source.h"

/* Whether it stands in for our own on this frame. */
bool ss_depth_is_imported(SsWork *work, int frame);
SsImage *ss_depth_as_imported(SsWork *work, int frame);

/* Lets the shots without parallax have that depth too. Before the solve is shared. */
bool ss_solve_take_imported_depth(SsScene *scene, SsSolve *solve, const SsJob *job, GError **error);
