/* The whole scene as coloured points. */
#pragma once

#include "engine/scene/stage.h"

typedef struct {
    float position[3];
    guint8 colour[4];
} SsCloudPoint;

/* The trusted pixels of frames spread over a range, as at most so many SsCloudPoint. The cameras must be
 * known. */
GArray *ss_cloud_of_scene(SsScene *scene, SsWindow range, int most_points, const SsJob *job, GError **error);
