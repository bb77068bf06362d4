/*
 * Analysis is the long work that comes before any effect: solving the cameras, then finding depth. Both
 * steps pick up whatever an earlier run left in the cache.
 */
#pragma once

#include "engine/frames/scene.h"

/* After this, ss_scene_cameras is not NULL and any frame's depth can be asked for. */
bool ss_analysis_find_cameras(SsScene *scene, const SsJob *job, GError **error);
/* Cameras, and depth for every frame. */
bool ss_analysis_run(SsScene *scene, const SsJob *job, GError **error);
bool ss_analysis_run_part(SsScene *scene, int first, int last, const SsJob *job, GError **error);
