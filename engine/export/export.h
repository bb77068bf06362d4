/* Renders a project to a video or to numbered images. */
#pragma once

#include "engine/project/project.h"

typedef struct {
    const char *path;
    const char *codec; /* NULL for the default */
    int quality;       /* 0 to 100; negative for the default */
    bool overwrite;
} SsExportSettings;

/* Checks everything that it can before the long work. Prepares the project. */
bool ss_export(SsScene *scene, SsProject *project, const SsExportSettings *settings, const SsJob *job,
               GError **error);
