/* The one document: what the window edits and the command line renders. */
#pragma once

#include "engine/scene/stage.h"

#define SS_PROJECT_EXTENSION ".scenespace"
#define SS_MOST_EFFECTS 64

typedef struct {
    char *source;
    char *path; /* of the project's own file, if it was loaded from one */
    SsAnalysisSettings analysis;
    int first, last;    /* the frames to export; `last` is -1 for the clip's end */
    GPtrArray *effects; /* SsEffect, first applied first */
} SsProject;

SsProject *ss_project_new(const char *source);
SsProject *ss_project_copy(const SsProject *project);
void ss_project_free(SsProject *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsProject, ss_project_free)

/* A project file, or an empty project round a clip. */
SsProject *ss_project_open(const char *path, GError **error);
bool ss_project_save(const SsProject *project, const char *path, GError **error);
/* Everything that the project reads. */
SsGuard *ss_project_guard(const SsProject *project, const SsScene *scene, bool overwrite);
/* The frames to export, if the clip has them. */
bool ss_project_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error);
/* Opens the project's clip, and checks the effects against it. */
SsScene *ss_project_open_scene(const SsProject *project, const SsResources *resources, GError **error);
