/*
 * A scene is an open clip together with all that is shared while working on it: its cameras, the device,
 * the frame cache and the analysis on disk. Any thread may use it. A thread computes on it through
 * ss_scene_run, which lends it an SsWork.
 */
#pragma once

#include "engine/base/cache.h"
#include "engine/base/job.h"
#include "engine/frames/settings.h"
#include "engine/media/clip.h"
#include "engine/shapes/subject.h"
#include "engine/solve/solve.h"

typedef struct SsScene SsScene;
typedef struct SsProvenance SsProvenance;

SsScene *ss_scene_open(const char *path, const SsAnalysisSettings *settings, const SsResources *resources,
                       GError **error);
SsScene *ss_scene_ref(SsScene *scene);
void ss_scene_unref(SsScene *scene);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsScene, ss_scene_unref)

SsClip *ss_scene_clip(const SsScene *scene);
const SsClipInfo *ss_scene_info(const SsScene *scene);
const SsAnalysisSettings *ss_scene_settings(const SsScene *scene);
char *ss_scene_device_name(SsScene *scene);
int ss_scene_threads(const SsScene *scene);
bool ss_scene_does_without_models(const SsScene *scene);
/* As in SsResources; mostly NULL. */
SsStore *ss_scene_shared_store(const SsScene *scene);
bool ss_scene_keeps_samples(const SsScene *scene);
/* How many frames can be worked on at once within the memory limit. */
int ss_scene_workers(const SsScene *scene);

/* Regions (SsRegion) that tracking and depth keep away from. Set once, before any analysis; the
 * scene takes them over. NULL for none. */
void ss_scene_set_distrusted(SsScene *scene, GPtrArray *regions);
const GPtrArray *ss_scene_distrusted(const SsScene *scene);

/* The scene's own subject for this text, which keeps its outlines as long as the scene lives. NULL if the
 * text is malformed. */
SsSubject *ss_scene_subject(SsScene *scene, const char *text);

/* For each frame, its given depth's path or NULL. NULL if none is given. */
const GPtrArray *ss_scene_depth_files(const SsScene *scene);
/* If that depth is one video; else NULL. */
SsClip *ss_scene_depth_video(const SsScene *scene);

/* NULL until the cameras are known. It lives as long as the scene. */
const SsSolve *ss_scene_cameras(SsScene *scene);
/* Takes the solve over. The first one given stays. */
void ss_scene_set_cameras(SsScene *scene, SsSolve *solve);

/* Cameras (SsSolve) to use in place of a solve, if the clip's hash is `footage`. Once, before any analysis.
 */
void ss_scene_offer_cameras(SsScene *scene, GBytes *cameras, const char *footage);

/* The clip's hash; NULL until the store is open. */
const char *ss_scene_footage_hash(SsScene *scene);

/* Tells the job if frames that were read so far were damaged. */
void ss_scene_tell_of_damage(SsScene *scene, const SsJob *job);

/* Effects add up what the user should hear of once an export is done. */
typedef enum {
    SS_TALLY_INVENTED,      /* of what was replaced */
    SS_TALLY_UNSEEN_BORDER, /* of the picture */
    SS_TALLY_COUNT
} SsTally;

void ss_scene_tally(SsScene *scene, SsTally tally, float part, float whole);
/* The share since the last call, or -1 if nothing was added. */
double ss_scene_take_tally(SsScene *scene, SsTally tally);

/* Analysis on disk. Opening reads the whole clip once, to hash it. A result that cannot be saved
 * costs time later but is no error: the job hears of it once. */
bool ss_scene_open_store(SsScene *scene, const SsJob *job, GError **error);
void *ss_scene_load(SsScene *scene, const char *name, size_t size);
GBytes *ss_scene_load_bytes(SsScene *scene, const char *name);
void ss_scene_save(SsScene *scene, const char *name, const void *data, size_t size, const SsJob *job);
/* The same for results that depend on the clip alone, and so outlast a new solve. */
GBytes *ss_scene_load_of_footage(SsScene *scene, const char *name);
void ss_scene_save_of_footage(SsScene *scene, const char *name, GBytes *bytes, const SsJob *job);

/* One thread's hold on a device and its cache. Functions that take it return NULL or false once
 * anything has failed, and leave the reason in `error`. */
typedef struct {
    SsScene *scene;
    const SsJob *job;
    SsDevice *device;
    SsCache *cache;
    const SsImage *light_table;
    GError *error;
    double nested_seconds;    /* spent on the cached results that the present one is made from */
    SsProvenance *provenance; /* hears where the samples came from; mostly NULL */
} SsWork;

/* Also notices a cancelled job and a failed device. */
bool ss_work_continues(SsWork *work);

typedef void *(*SsWorkFunction)(SsWork *work, int frame, void *user);

/* Calls `function` and returns what it does, or NULL and an error. If a card that was chosen
 * automatically fails, the scene moves to the CPU and the call is made again. */
void *ss_scene_run(SsScene *scene, const SsJob *job, SsWorkFunction function, GDestroyNotify discard,
                   int frame, void *user, GError **error);
