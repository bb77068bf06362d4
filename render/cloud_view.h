/* The 3D view: the bound frame's pixels as points, with the camera and its path. */
#pragma once

#include "engine/base/error.h"
#include "render/orbit.h"

typedef struct SsCloudView SsCloudView;

SsCloudView *ss_cloud_view_new(GError **error);
void ss_cloud_view_free(SsCloudView *view);
void ss_cloud_view_draw(SsCloudView *view, const SsSolve *solve, int frame, SsOrbit orbit, SsSize viewport);
