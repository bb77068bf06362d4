/*
 * A mover that fills much of the picture can outvote the world, and the solve then follows it. This module
 * takes the tracks that lie on subjects out before the cameras are solved.
 */
#pragma once

#include "engine/frames/scene.h"
#include "engine/solve/tracker.h"

/* For the subjects among the scene's distrusted regions, which it outlines as far as that needs. */
bool ss_tracker_drop_subjects(SsTracker *tracker, SsScene *scene, const SsJob *job, GError **error);
