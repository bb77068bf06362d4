#include "engine/frames/scene.h"

#include "engine/base/machine.h"
#include "engine/base/store.h"
#include "engine/exchange/depth_files.h"
#include "engine/frames/budget.h"
#include "engine/frames/decoded.h"
#include "engine/shapes/region.h"
#include "engine/solve/vision.h"

#include <glib/gstdio.h>

/* A device with the images that live on it. */
typedef struct {
    SsDevice *device;
    SsCache *cache;
    SsImage *light_table;
} Workspace;

struct SsScene {
    SsClip *clip;
    SsSource decoded;
    SsAnalysisSettings settings;
    SsResources resources;
    SsGiven given;
    SsTallies tallies;

    GMutex lock;
    bool may_fall_back;
    Workspace *workspace;
    SsSolve *solve;
    SsArchive *archive;
    GHashTable *subjects; /* text to SsSubject */
    GHashTable *files;    /* a path with its time of change, to SsClip */
};

static void clear_workspace(void *data)
{
    Workspace *workspace = data;
    ss_cache_free(workspace->cache);
    ss_image_unref(workspace->light_table);
    ss_device_unref(workspace->device);
}

static void release_workspace(Workspace *workspace)
{
    g_atomic_rc_box_release_full(workspace, clear_workspace);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Workspace, release_workspace)

static Workspace *workspace_on(const SsScene *scene, SsDevice *device)
{
    const SsBudget budget = ss_budget_for(scene->decoded.size, &scene->resources, ss_device_capacity(device));
    ss_device_set_limits(device, budget.device);
    Workspace *workspace = g_atomic_rc_box_new(Workspace);
    *workspace = (Workspace){
        device,
        ss_cache_new(budget.cache_bytes, ss_spill_new(device, scene->resources.cache_folder, SS_SPILL_LIMIT)),
        ss_light_table_new(device, &ss_scene_info(scene)->colour)};
    return workspace;
}

static bool open_depth(SsScene *scene, const char *path, GError **error)
{
    GError *failure = NULL;
    scene->given.depth_video = ss_depth_video_open(path, scene->clip, &failure);
    if (failure) {
        g_propagate_error(error, failure);
        return false;
    }
    scene->given.depth_files = scene->given.depth_video ? g_ptr_array_new_with_free_func(g_free)
                                                        : ss_depth_files_match(path, scene->clip, error);
    for (int frame = 0; scene->given.depth_video && frame < ss_scene_info(scene)->frames; frame++) {
        g_ptr_array_add(scene->given.depth_files, g_strdup(path));
    }
    return scene->given.depth_files != NULL;
}

SsScene *ss_scene_open(const char *path, const SsAnalysisSettings *settings, const SsResources *resources,
                       GError **error)
{
    g_autoptr(SsScene) scene = g_atomic_rc_box_new0(SsScene);
    g_mutex_init(&scene->lock);
    scene->subjects =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)ss_subject_unref);
    scene->files = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)ss_clip_free);
    scene->settings = *settings;
    ss_tallies_init(&scene->tallies);
    scene->given.found = ss_found_new();
    g_autofree char *usual_folder = g_build_filename(g_get_user_cache_dir(), "scenespace", NULL);
    scene->resources = *resources;
    scene->resources.threads = resources->threads > 0 ? resources->threads : ss_machine_threads("/");
    scene->resources.cache_folder =
        g_intern_string(resources->cache_folder ? resources->cache_folder : usual_folder);
    scene->clip = ss_clip_open(path, settings->rate, scene->resources.threads, error);
    if (!scene->clip || !ss_budget_settle_memory(scene->clip, &scene->resources, error)) {
        return NULL;
    }
    ss_clip_use_matrix(scene->clip, settings->matrix);
    scene->decoded = ss_source_of_clip(ss_scene_info(scene));
    if (settings->depth && !open_depth(scene, settings->depth, error)) {
        return NULL;
    }
    SsDevice *device = resources->given_device ? ss_device_ref(resources->given_device)
                                               : ss_device_open(resources->device, error);
    if (!device) {
        return NULL;
    }
    scene->may_fall_back = !resources->given_device && resources->device == SS_DEVICE_AUTO &&
                           ss_device_capacity(device) != SIZE_MAX;
    scene->workspace = workspace_on(scene, device);
    scene->resources.workers =
        ss_budget_for(scene->decoded.size, &scene->resources, ss_device_capacity(device)).workers;
    ss_vision_use_threads(scene->resources.threads);
    return g_steal_pointer(&scene);
}

static void clear_scene(void *data)
{
    SsScene *scene = data;
    g_clear_pointer(&scene->workspace, release_workspace);
    g_clear_pointer(&scene->archive, ss_archive_free);
    g_clear_pointer(&scene->clip, ss_clip_free);
    g_clear_pointer(&scene->given.depth_video, ss_clip_free);
    g_clear_pointer(&scene->given.distrusted, g_ptr_array_unref);
    g_clear_pointer(&scene->given.depth_files, g_ptr_array_unref);
    g_clear_pointer(&scene->given.cameras, g_bytes_unref);
    g_hash_table_unref(scene->subjects);
    g_hash_table_unref(scene->files);
    g_free(scene->given.cameras_footage);

    g_free(scene->solve);
    ss_tallies_clear(&scene->tallies);
    ss_found_unref(scene->given.found);
    g_mutex_clear(&scene->lock);
}

SsScene *ss_scene_ref(SsScene *scene)
{
    return g_atomic_rc_box_acquire(scene);
}
void ss_scene_unref(SsScene *scene)
{
    g_atomic_rc_box_release_full(scene, clear_scene);
}

SsClip *ss_scene_clip(const SsScene *scene)
{
    return scene->clip;
}
const SsClipInfo *ss_scene_info(const SsScene *scene)
{
    return ss_clip_info(scene->clip);
}
const SsAnalysisSettings *ss_scene_settings(const SsScene *scene)
{
    return &scene->settings;
}
const SsSource *ss_scene_decoded(const SsScene *scene)
{
    return &scene->decoded;
}

const SsResources *ss_scene_resources(const SsScene *scene)
{
    return &scene->resources;
}

SsGiven *ss_scene_given(const SsScene *scene)
{
    return (SsGiven *)&scene->given;
}

SsTallies *ss_scene_tallies(SsScene *scene)
{
    return &scene->tallies;
}

SsSubject *ss_scene_subject(SsScene *scene, const char *text)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    SsSubject *subject = g_hash_table_lookup(scene->subjects, text);
    if (!subject && (subject = ss_subject_parse(text)) != NULL) {
        ss_subject_share_outlines(subject, ss_found_outlines(scene->given.found));
        g_hash_table_insert(scene->subjects, g_strdup(text), subject);
    }
    return subject;
}

SsClip *ss_scene_open_file(SsScene *scene, const char *path, GError **error)
{
    GStatBuf status = {0};
    g_stat(path, &status);
    g_autofree char *name =
        g_strdup_printf("%ld.%ld %s", (long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec, path);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    SsClip *file = g_hash_table_lookup(scene->files, name);
    if (!file && (file = ss_clip_open(path, av_q2d(ss_scene_info(scene)->frame_rate), 1, error)) != NULL) {
        g_hash_table_insert(scene->files, g_steal_pointer(&name), file);
    }
    return file;
}

const SsSolve *ss_scene_cameras(SsScene *scene)
{
    return g_atomic_pointer_get(&scene->solve);
}

void ss_scene_set_cameras(SsScene *scene, SsSolve *solve)
{
    if (!g_atomic_pointer_compare_and_exchange(&scene->solve, NULL, solve)) {
        g_free(solve);
    }
}

static void take_given_cameras(SsScene *scene, const char *footage_hash)
{
    const SsClipInfo *info = ss_scene_info(scene);
    const SsSolve *solve = scene->given.cameras ? g_bytes_get_data(scene->given.cameras, NULL) : NULL;
    if (solve && g_str_equal(scene->given.cameras_footage, footage_hash) && solve->count == info->frames &&
        solve->frames->camera.lens.width == info->size.width &&
        solve->frames->camera.lens.height == info->size.height) {
        ss_scene_set_cameras(scene, g_memdup2(solve, ss_solve_bytes(solve->count)));
    }
}

bool ss_scene_open_archive(SsScene *scene, const SsJob *job, GError **error)
{
    if (ss_scene_archive(scene)) {
        return true;
    }
    SsArchive *archive = ss_archive_open(scene->resources.cache_folder, scene->clip, scene->given.distrusted,
                                         scene->settings.focal, job, error);
    if (!archive) {
        return false;
    }
    take_given_cameras(scene, archive->footage_hash);
    if (!g_atomic_pointer_compare_and_exchange(&scene->archive, NULL, archive)) {
        ss_archive_free(archive);
    }
    return true;
}

SsArchive *ss_scene_archive(SsScene *scene)
{
    return g_atomic_pointer_get(&scene->archive);
}

static Workspace *hold_workspace(SsScene *scene)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    return g_atomic_rc_box_acquire(scene->workspace);
}

char *ss_scene_device_name(SsScene *scene)
{
    g_autoptr(Workspace) workspace = hold_workspace(scene);
    return g_strdup(ss_device_name(workspace->device));
}

/* Whether there is now another device to try. */
static bool fall_back(SsScene *scene, const Workspace *failed, const SsJob *job)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    if (scene->workspace == failed && scene->may_fall_back) {
        ss_job_notify(job, _("%s stopped (%s); finishing on the CPU."), ss_device_name(failed->device),
                      ss_device_failure(failed->device));
        scene->may_fall_back = false;
        release_workspace(scene->workspace);
        scene->workspace = workspace_on(scene, ss_device_open(SS_DEVICE_CPU, NULL));
    }
    return scene->workspace != failed;
}

void *ss_scene_run(SsScene *scene, const SsJob *job, SsWorkFunction function, GDestroyNotify discard,
                   int frame, void *user, GError **error)
{
    for (;;) {
        g_autoptr(Workspace) workspace = hold_workspace(scene);
        SsWork work = {scene, job, workspace->device, workspace->cache, workspace->light_table, NULL};
        ss_device_begin_batch(work.device);
        void *result = ss_work_continues(&work) ? function(&work, frame, user) : NULL;
        ss_device_end_batch(work.device);
        if (ss_work_continues(&work)) {
            return result;
        }
        if (result && discard) {
            discard(result);
        }
        if (!ss_device_failure(work.device) || !fall_back(scene, workspace, job)) {
            g_propagate_error(error, work.error);
            return NULL;
        }
        g_error_free(work.error);
    }
}
