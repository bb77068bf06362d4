/*
 * This module gathers the scene as coloured 3D points, for the 3D view and for export.
 */
#pragma once

#include "engine/exchange/camera_files.h"
#include "engine/frames/source.h"

/* The trusted pixels of frames spread over a range, as at most so many SsCloudPoint. The cameras must be
 * known. */
GArray *ss_cloud_of_scene(SsScene *scene, SsWindow range, int most_points, const SsJob *job, GError **error);
