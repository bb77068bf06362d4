/*
 * A project is the one document that the window edits and the command line renders. It names a clip, and
 * holds the range, the effect stack and the cameras that its edits were made in.
 */
#pragma once

#include "engine/effects/stage.h"

#define SS_PROJECT_EXTENSION ".scenespace"
#define SS_MOST_EFFECTS 64

/* The solve that boxes and focus distances were chosen in. Counted and immutable. */
typedef struct {
    GBytes *solve;      /* SsSolve */
    char *footage;      /* the clip's hash */
    double focal;       /* as it was asked for */
    GPtrArray *avoided; /* SsRegion that tracking and depth kept away from */
} SsSavedCameras;

/* Zeroed, but for an empty list. */
SsSavedCameras *ss_saved_cameras_new(void);
void ss_saved_cameras_unref(SsSavedCameras *cameras);

typedef struct {
    char *source;
    char *path; /* of the project's own file, if it was loaded from one */
    SsAnalysisSettings analysis;
    int first, last;         /* the frames to export; `last` is -1 for the clip's end */
    bool counts_written;     /* those two, which otherwise count filmed frames */
    GPtrArray *effects;      /* SsEffect, first applied first */
    GPtrArray *marked;       /* SsRegion: the subjects that `analysis` has as movers */
    SsFound *found;          /* shared with its copies and its scenes */
    SsSavedCameras *cameras; /* may be NULL */
    bool wants_new_solve;    /* not saved */
} SsProject;

SsProject *ss_project_new(const char *source);
SsProject *ss_project_copy(const SsProject *project);
void ss_project_free(SsProject *project);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsProject, ss_project_free)

/* A project file, or an empty project round a clip. */
SsProject *ss_project_open(const char *path, GError **error);

/* A project file's content. */
SsProject *ss_project_parse(const char *path, const char *bytes, size_t size, GError **error);
bool ss_project_save(const SsProject *project, const char *path, GError **error);
/* The frames that an export writes, if there are such. */
bool ss_project_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error);
/* The filmed frames that those are made from. */
bool ss_project_filmed_range(const SsProject *project, const SsScene *scene, SsWindow *range, GError **error);
/* Adds a subject to the analysis settings' movers. */
bool ss_project_mark_mover(SsProject *project, const char *text, GError **error);
/* The same for a subject's region, which it takes over. */
void ss_project_mark_layer(SsProject *project, SsRegion *layer);
/* Copies of the regions (SsRegion) that a new analysis would keep away from. */
GPtrArray *ss_project_removed_regions(const SsProject *project);
/* The subjects (SsSubject) of the enabled effects. */
GPtrArray *ss_project_subjects(const SsProject *project);
/* Whether rendering it may need the models. */
bool ss_project_runs_networks(const SsProject *project);

/* Opens the project's clip and masks. The scene gets the project's cameras if they still hold. */
SsScene *ss_project_open_scene(const SsProject *project, const SsResources *resources, GError **error);

/* Makes the scene's cameras the project's, and carries boxes and focus distances over to them. */
void ss_project_adopt_cameras(SsProject *project, SsScene *scene);
