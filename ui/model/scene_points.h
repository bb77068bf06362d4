/*
 * This object gathers the 3D points of the shot at the playhead when they are first asked for. It emits
 * "changed".
 */
#pragma once

#include "ui/model/preview.h"

#define SS_TYPE_SCENE_POINTS (ss_scene_points_get_type())
G_DECLARE_FINAL_TYPE(SsScenePoints, ss_scene_points, SS, SCENE_POINTS, GObject)

SsScenePoints *ss_scene_points_new(SsPreview *preview);

/* SsCloudPoint; or NULL, and then they are on their way. */
GArray *ss_scene_points_get(SsScenePoints *self);
void ss_scene_points_forget(SsScenePoints *self);
