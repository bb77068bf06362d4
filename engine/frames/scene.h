/*
 * A scene is an open clip together with all that is shared while working on it: its cameras, the device,
 * the frame cache and the analysis on disk. Any thread may use it. A thread computes on it through
 * ss_scene_run, which lends it an SsWork.
 */
#pragma once

#include "engine/base/cache.h"
#include "engine/frames/archive.h"
#include "engine/frames/settings.h"
#include "engine/frames/tally.h"
#include "engine/shapes/found.h"
#include "engine/shapes/region.h"
#include "engine/solve/solve.h"

typedef struct SsScene SsScene;
typedef struct SsSource SsSource;
typedef struct SsWork SsWork;

SsScene *ss_scene_open(const char *path, const SsAnalysisSettings *settings, const SsResources *resources,
                       GError **error);
SsScene *ss_scene_ref(SsScene *scene);
void ss_scene_unref(SsScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsScene, ss_scene_unref)

SsClip *ss_scene_clip(const SsScene *scene);
const SsClipInfo *ss_scene_info(const SsScene *scene);
/* The source at the bottom of every stack. */
const SsSource *ss_scene_decoded(const SsScene *scene);
const SsAnalysisSettings *ss_scene_settings(const SsScene *scene);
/* As it was opened with, but with the threads, the workers and the cache folder settled. */
const SsResources *ss_scene_resources(const SsScene *scene);
char *ss_scene_device_name(SsScene *scene);

/* What analysis starts from besides the clip. Whoever opens the scene may fill in the first four, which the
 * scene then owns; after that, nothing changes. All but the first may be NULL. */
typedef struct {
    SsFound *found;
    GPtrArray *distrusted;  /* SsRegion that tracking and depth keep away from */
    GBytes *cameras;        /* an SsSolve to use in place of solving, */
    char *cameras_footage;  /* if this is the clip's hash */
    GPtrArray *depth_files; /* for each frame, its given depth's path or NULL */
    SsClip *depth_video;    /* if that depth is one video */
} SsGiven;

SsGiven *ss_scene_given(const SsScene *scene);

/* The scene's own subject for this text, which keeps its outlines as long as the scene lives. NULL if the
 * text is malformed. */
SsSubject *ss_scene_subject(SsScene *scene, const char *text);

/* Another picture or video that an effect shows. It stays open as long as the scene lives. */
SsClip *ss_scene_open_file(SsScene *scene, const char *path, GError **error);

/* NULL until the cameras are known. It lives as long as the scene. Effects ask their source instead. */
const SsSolve *ss_scene_cameras(SsScene *scene);
/* Takes the solve over. The first one given stays. */
void ss_scene_set_cameras(SsScene *scene, SsSolve *solve);

/* Reads the whole clip once, to hash it. Given cameras that are this clip's become the scene's. */
bool ss_scene_open_archive(SsScene *scene, const SsJob *job, GError **error);
/* NULL until then. */
SsArchive *ss_scene_archive(SsScene *scene);
SsTallies *ss_scene_tallies(SsScene *scene);

typedef void *(*SsWorkFunction)(SsWork *work, int frame, void *user);
/* Calls `function` and returns what it does, or NULL and an error. If a card that was chosen
 * automatically fails, the scene moves to the CPU and the call is made again. */
void *ss_scene_run(SsScene *scene, const SsJob *job, SsWorkFunction function, GDestroyNotify discard,
                   int frame, void *user, GError **error);
