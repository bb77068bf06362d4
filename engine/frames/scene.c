#include "engine/frames/scene.h"

#include "engine/base/machine.h"
#include "engine/base/store.h"
#include "engine/exchange/depth_files.h"
#include "engine/frames/budget.h"
#include "engine/shapes/region.h"
#include "engine/solve/vision.h"

/* Raise it when the solver or the depth changes, so that old results are not found. */
#define ANALYSIS_VERSION 9

/* A device with the images that live on it. */
typedef struct {
    SsDevice *device;
    SsCache *cache;
    SsImage *light_table;
} Workspace;

struct SsScene {
    SsClip *clip, *depth_video;
    SsAnalysisSettings settings;
    GPtrArray *distrusted, *depth_files;
    char *cache_folder;
    int threads;
    SsBudget budget;
    SsStore *shared;
    bool may_fall_back, keeps_samples, does_without_models;
    GBytes *offered_cameras;
    char *offered_footage;

    GMutex lock;
    Workspace *workspace;
    SsSolve *solve;
    SsStore *store, *footage_store;
    char *footage_hash;
    GHashTable *subjects; /* text to SsSubject */
    bool has_warned;
    double tallies[SS_TALLY_COUNT][2];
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
    ss_device_limit_spares(device, scene->budget.spare_bytes);
    Workspace *workspace = g_atomic_rc_box_new(Workspace);
    *workspace =
        (Workspace){device,
                    ss_cache_new(ss_device_capacity(device) == SIZE_MAX ? scene->budget.cache_bytes
                                                                        : ss_device_capacity(device) / 2,
                                 ss_spill_new(device, scene->cache_folder, SS_SPILL_LIMIT)),
                    ss_light_table_new(device, &ss_scene_info(scene)->colour)};
    return workspace;
}

static bool open_depth(SsScene *scene, const char *path, GError **error)
{
    GError *failure = NULL;
    scene->depth_video = ss_depth_video_open(path, scene->clip, &failure);
    if (failure) {
        g_propagate_error(error, failure);
        return false;
    }
    scene->depth_files = scene->depth_video ? g_ptr_array_new_with_free_func(g_free)
                                            : ss_depth_files_match(path, scene->clip, error);
    for (int frame = 0; scene->depth_video && frame < ss_scene_info(scene)->frames; frame++) {
        g_ptr_array_add(scene->depth_files, g_strdup(path));
    }
    return scene->depth_files != NULL;
}

SsScene *ss_scene_open(const char *path, const SsAnalysisSettings *settings, const SsResources *resources,
                       GError **error)
{
    g_autoptr(SsScene) scene = g_atomic_rc_box_new0(SsScene);
    g_mutex_init(&scene->lock);
    scene->subjects =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)ss_subject_unref);
    scene->settings = *settings;
    scene->shared = resources->shared;
    scene->keeps_samples = resources->keeps_samples;
    scene->does_without_models = resources->does_without_models;
    scene->threads = resources->threads > 0 ? resources->threads : ss_machine_threads("/");
    scene->cache_folder = resources->cache_folder
                              ? g_strdup(resources->cache_folder)
                              : g_build_filename(g_get_user_cache_dir(), "scenespace", NULL);
    scene->clip = ss_clip_open(path, settings->rate, scene->threads, error);
    if (!scene->clip || !ss_budget_share_out(&scene->budget, scene->clip, resources, scene->threads, error)) {
        return NULL;
    }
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
    ss_vision_use_threads(scene->threads);
    return g_steal_pointer(&scene);
}

static void clear_scene(void *data)
{
    SsScene *scene = data;
    g_clear_pointer(&scene->workspace, release_workspace);
    g_clear_pointer(&scene->store, ss_store_free);
    g_clear_pointer(&scene->footage_store, ss_store_free);
    g_clear_pointer(&scene->clip, ss_clip_free);
    g_clear_pointer(&scene->depth_video, ss_clip_free);
    g_clear_pointer(&scene->distrusted, g_ptr_array_unref);
    g_clear_pointer(&scene->depth_files, g_ptr_array_unref);
    g_clear_pointer(&scene->offered_cameras, g_bytes_unref);
    g_hash_table_unref(scene->subjects);
    g_free(scene->offered_footage);
    g_free(scene->footage_hash);
    g_free(scene->solve);
    g_free(scene->cache_folder);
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
int ss_scene_threads(const SsScene *scene)
{
    return scene->threads;
}
bool ss_scene_does_without_models(const SsScene *scene)
{
    return scene->does_without_models;
}
SsStore *ss_scene_shared_store(const SsScene *scene)
{
    return scene->shared;
}

bool ss_scene_keeps_samples(const SsScene *scene)
{
    return scene->keeps_samples;
}

int ss_scene_workers(const SsScene *scene)
{
    return scene->budget.workers;
}

void ss_scene_set_distrusted(SsScene *scene, GPtrArray *regions)
{
    scene->distrusted = regions;
}
const GPtrArray *ss_scene_distrusted(const SsScene *scene)
{
    return scene->distrusted;
}

SsSubject *ss_scene_subject(SsScene *scene, const char *text)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    SsSubject *subject = g_hash_table_lookup(scene->subjects, text);
    if (!subject && (subject = ss_subject_parse(text)) != NULL) {
        g_hash_table_insert(scene->subjects, g_strdup(text), subject);
    }
    return subject;
}

const GPtrArray *ss_scene_depth_files(const SsScene *scene)
{
    return scene->depth_files;
}

SsClip *ss_scene_depth_video(const SsScene *scene)
{
    return scene->depth_video;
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

void ss_scene_offer_cameras(SsScene *scene, GBytes *cameras, const char *footage)
{
    scene->offered_cameras = g_bytes_ref(cameras);
    scene->offered_footage = g_strdup(footage);
}

const char *ss_scene_footage_hash(SsScene *scene)
{
    return g_atomic_pointer_get(&scene->footage_hash);
}

static void take_offered_cameras(SsScene *scene)
{
    const SsClipInfo *info = ss_scene_info(scene);
    const SsSolve *solve = scene->offered_cameras ? g_bytes_get_data(scene->offered_cameras, NULL) : NULL;
    if (solve && g_str_equal(scene->offered_footage, scene->footage_hash) && solve->count == info->frames &&
        solve->frames->camera.lens.width == info->size.width &&
        solve->frames->camera.lens.height == info->size.height) {
        ss_scene_set_cameras(scene, g_memdup2(solve, ss_solve_bytes(solve->count)));
    }
}

void ss_scene_tell_of_damage(SsScene *scene, const SsJob *job)
{
    if (ss_scene_info(scene)->is_interrupted) {
        ss_job_notify(
            job, _("“%s” is cut off, as when a recording is interrupted; its %d whole frames were used."),
            ss_clip_file(scene->clip, 0), ss_scene_info(scene)->frames);
    }
    int first = 0;
    const int count = ss_clip_count_damaged(scene->clip, &first);
    if (count > 0) {
        ss_job_notify(job,
                      _("“%s” is damaged from frame %d on: %d of its %d frames could be read whole, and the "
                        "decoder patched the rest."),
                      ss_clip_file(scene->clip, 0), first, ss_scene_info(scene)->frames - count,
                      ss_scene_info(scene)->frames);
    }
}

void ss_scene_tally(SsScene *scene, SsTally tally, float part, float whole)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    scene->tallies[tally][0] += (double)part;
    scene->tallies[tally][1] += (double)whole;
}

double ss_scene_take_tally(SsScene *scene, SsTally tally)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    double *sums = scene->tallies[tally];
    const double share = sums[1] > 0 ? sums[0] / sums[1] : -1;
    sums[0] = sums[1] = 0;
    return share;
}

bool ss_scene_open_store(SsScene *scene, const SsJob *job, GError **error)
{
    if (ss_scene_cameras(scene) && g_atomic_pointer_get(&scene->store)) {
        return true;
    }
    g_autofree char *content = ss_clip_hash(scene->clip, job->cancel, error);
    if (!content) {
        return false;
    }
    guint64 masks = 0;
    for (guint i = 0; scene->distrusted && i < scene->distrusted->len; i++) {
        if (!ss_region_hash_content(g_ptr_array_index(scene->distrusted, i), &masks, job->cancel, error)) {
            return false;
        }
    }
    g_autofree char *recipe = g_strdup_printf("%s %" G_GUINT64_FORMAT " %d %lld", content, masks,
                                              ANALYSIS_VERSION, llround(scene->settings.focal * 1000));
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_MD5, recipe, -1);
    g_autoptr(SsStore) store = ss_store_open(scene->cache_folder, key, SS_STORE_LIMIT);
    g_autofree char *footage_key = g_compute_checksum_for_string(G_CHECKSUM_MD5, content, -1);
    g_autoptr(SsStore) footage_store = ss_store_open(scene->cache_folder, footage_key, SS_STORE_LIMIT);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&scene->lock);
    if (!scene->footage_hash) {
        g_atomic_pointer_set(&scene->footage_store, g_steal_pointer(&footage_store));
        g_atomic_pointer_set(&scene->footage_hash, g_steal_pointer(&content));
        g_atomic_pointer_set(&scene->store, g_steal_pointer(&store));
        take_offered_cameras(scene);
    }
    return true;
}

void *ss_scene_load(SsScene *scene, const char *name, size_t size)
{
    return ss_store_load(g_atomic_pointer_get(&scene->store), name, size);
}

GBytes *ss_scene_load_bytes(SsScene *scene, const char *name)
{
    return ss_store_load_bytes(g_atomic_pointer_get(&scene->store), name);
}

GBytes *ss_scene_load_of_footage(SsScene *scene, const char *name)
{
    return ss_store_load_bytes(g_atomic_pointer_get(&scene->footage_store), name);
}

static void save_in(SsScene *scene, SsStore *store, const char *name, const void *data, size_t size,
                    const SsJob *job)
{
    g_autoptr(GError) error = NULL;
    if (!ss_store_save(store, name, data, size, &error) &&
        !__atomic_exchange_n(&scene->has_warned, true, __ATOMIC_RELAXED)) {
        ss_job_notify(job, _("The analysis is not being kept (%s), so the next run will repeat it."),
                      error->message);
    }
}

void ss_scene_save(SsScene *scene, const char *name, const void *data, size_t size, const SsJob *job)
{
    save_in(scene, g_atomic_pointer_get(&scene->store), name, data, size, job);
}

void ss_scene_save_of_footage(SsScene *scene, const char *name, GBytes *bytes, const SsJob *job)
{
    save_in(scene, g_atomic_pointer_get(&scene->footage_store), name, g_bytes_get_data(bytes, NULL),
            g_bytes_get_size(bytes), job);
}

bool ss_work_continues(SsWork *work)
{
    const char *failure = ss_device_failure(work->device);
    if (!work->error && failure) {
        g_set_error(&work->error, SS_ERROR, SS_ERROR_DEVICE,
                    _("%s stopped: %s; try --device cpu or a lower --memory."), ss_device_name(work->device),
                    failure);
    }
    return !work->error && ss_job_continues(work->job, &work->error);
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
