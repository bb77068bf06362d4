/*
 * The 3D view draws the current frame's pixels, or the whole scene, as points, with the camera and its
 * path.
 */
#pragma once

#include "render/renderer.h"

typedef struct SsCloudView SsCloudView;

SsCloudView *ss_cloud_view_new(GError **error);
void ss_cloud_view_free(SsCloudView *view);

void ss_cloud_view_draw(SsCloudView *view, const SsDrawing *drawing, SsSize viewport);
