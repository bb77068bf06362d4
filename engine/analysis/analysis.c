#include "engine/analysis/analysis.h"

#include "engine/analysis/still_tracks.h"
#include "engine/depth/depth.h"
#include "engine/depth/imported.h"
#include "engine/exchange/import.h"
#include "engine/frames/distrust.h"
#include "engine/frames/sequence.h"
#include "engine/solve/reconstruct.h"

#include <malloc.h>

#define CAMERAS "cameras"
#define CHECKPOINT_FRAMES 60

static void *prepare_for_tracking(SsWork *work, int frame, void *user G_GNUC_UNUSED)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_autoptr(SsFrame) decoded = ss_source_frame(work, &footage, frame);
    g_autoptr(SsImage) picture = decoded ? ss_frame_shrunk(decoded, ss_tracker_size_for(footage.size)) : NULL;
    g_autoptr(SsImage) distrusted = ss_distrusted_pixels(work, frame, ss_tracker_size_for(footage.size));
    return picture ? ss_tracker_frame_new(picture, distrusted) : NULL;
}

typedef struct {
    SsScene *scene;
    const SsJob *job;
    SsTracker *tracker;
    int saved;     /* frames */
    guint64 chain; /* a hash of the checkpoints so far, so that two programs' are never mixed */
} Tracking;

static char *next_checkpoint(const Tracking *tracking)
{
    return g_strdup_printf("tracks-%06d-%016" G_GINT64_MODIFIER "x", tracking->saved, tracking->chain);
}

static void pass_checkpoint(Tracking *tracking, GBytes *bytes)
{
    tracking->saved = (int)ss_tracker_tracks(tracking->tracker)->frames->len;
    tracking->chain = ss_hash_bytes(tracking->chain, g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

static bool restore_checkpoint(Tracking *tracking)
{
    g_autofree char *name = next_checkpoint(tracking);
    g_autoptr(GBytes) bytes = ss_store_load_bytes(ss_scene_archive(tracking->scene)->of_solve, name);
    const bool is_restored = bytes && ss_tracker_restore(tracking->tracker, bytes);
    if (is_restored) {
        pass_checkpoint(tracking, bytes);
    }
    return is_restored;
}

static bool track(void *product, int frame, void *user, GError **error G_GNUC_UNUSED)
{
    Tracking *tracking = user;
    const bool is_last = frame == ss_scene_info(tracking->scene)->frames - 1;
    ss_tracker_add(tracking->tracker, product);
    if (is_last) {
        ss_tracker_finish(tracking->tracker);
    }
    g_autoptr(GBytes) bytes = is_last || frame + 1 - tracking->saved >= CHECKPOINT_FRAMES
                                  ? ss_tracker_save(tracking->tracker, tracking->saved)
                                  : NULL;
    if (bytes) {
        g_autofree char *name = next_checkpoint(tracking);
        ss_archive_save(ss_scene_archive(tracking->scene), ss_scene_archive(tracking->scene)->of_solve, name,
                        g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), tracking->job);
        pass_checkpoint(tracking, bytes);
    }
    return true;
}

static SsTracker *track_all(SsScene *scene, const SsJob *job, GError **error)
{
    const SsClipInfo *info = ss_scene_info(scene);
    g_autoptr(SsTracker) tracker = ss_tracker_new(info->size);
    Tracking tracking = {scene, job, tracker};
    while (tracking.saved < info->frames && restore_checkpoint(&tracking)) {
    }
    const SsSequence rest = {_("Tracking"),
                             MAX(tracking.saved - 1, 0),
                             info->frames - 1,
                             prepare_for_tracking,
                             track,
                             (GDestroyNotify)ss_tracker_frame_free,
                             &tracking};
    if (tracking.saved < info->frames && !ss_sequence_run(scene, &rest, job, error)) {
        return NULL;
    }
    ss_tracker_find_losses(tracker);
    ss_tracker_cut_at_dissolves(tracker);
    return g_steal_pointer(&tracker);
}

static SsSolve *solve_cameras(SsScene *scene, const SsJob *job, GError **error)
{
    const SsClipInfo *info = ss_scene_info(scene);
    const SsOptics optics = {info->size, av_q2d(info->pixel_aspect), ss_scene_settings(scene)->focal,
                             info->orientation.transposed};
    const size_t bytes = ss_solve_bytes(info->frames);
    SsSolve *solve = ss_store_load(ss_scene_archive(scene)->of_solve, CAMERAS, bytes);
    g_autoptr(SsTracker) tracker = solve ? NULL : track_all(scene, job, error);
    if (tracker && ss_tracker_drop_subjects(tracker, scene, job, error)) {
        solve = ss_reconstruct(ss_tracker_tracks(tracker), optics, job, error);
    }
    if (solve && tracker) {
        ss_archive_save(ss_scene_archive(scene), ss_scene_archive(scene)->of_solve, CAMERAS, solve, bytes,
                        job);
    }
    return solve;
}

/* High if many of our tracks agree with the solve, in front of its cameras. */
static double support_of(const SsSolve *solve, int *weak_frames)
{
    double support = 0;
    *weak_frames = 0;
    for (const SsSolvedFrame *frame = solve->frames; frame < solve->frames + solve->count; frame++) {
        *weak_frames += ss_solved_frame_is_weak(*frame);
        support += (double)((float)frame->tracks / (1 + frame->error) *
                            (frame->nearest > frame->farthest ? 2.0F : 1.0F));
    }
    return support;
}

/* COLMAP solves pictures as they are stored, and other programs solve them upright. The tracks tell which. */
static bool fits_better(const SsImport *import, SsForeignSolve *turned, SsForeignSolve *plain,
                        const SsTracks *tracks)
{
    double supports[2];
    for (int i = 0; i < 2; i++) {
        /* A file's own points agree with it either way. */
        SsForeignSolve poses = *(i ? plain : turned);
        g_autoptr(GArray) none = g_array_new(FALSE, FALSE, sizeof(SsForeignSighting));
        poses.sightings = none;
        g_autofree SsSolve *solve = ss_import_cameras(import, &poses, tracks, &(SsJob){0});
        supports[i] = support_of(solve, &(int){0});
    }
    return supports[0] > supports[1];
}

/* The file is read each time, so an edit to it is never missed. */
static SsSolve *import_cameras(SsScene *scene, const SsJob *job, GError **error)
{
    const SsImport import = {ss_scene_settings(scene)->cameras, ss_scene_clip(scene),
                             ss_scene_settings(scene)->focal};
    const SsOrientation orientation = ss_scene_info(scene)->orientation;
    const bool is_turned = orientation.transposed ? orientation.mirrored_x != orientation.mirrored_y
                                                  : orientation.mirrored_x && orientation.mirrored_y;
    g_autoptr(SsForeignSolve) plain = ss_foreign_read(import.path, error);
    g_autoptr(SsForeignSolve) turned = plain && is_turned ? ss_foreign_read(import.path, NULL) : NULL;
    if (turned) {
        ss_foreign_turn_upright(turned, orientation);
    }
    const bool turned_suits = turned && ss_import_check(&import, turned, NULL);
    const bool plain_suits = plain && ss_import_check(&import, plain, turned_suits ? NULL : error);
    g_autoptr(SsTracker) tracker = turned_suits || plain_suits ? track_all(scene, job, error) : NULL;
    if (!tracker) {
        return NULL;
    }
    const SsTracks *tracks = ss_tracker_tracks(tracker);
    SsSolve *solve = ss_import_cameras(
        &import,
        turned_suits && (!plain_suits || fits_better(&import, turned, plain, tracks)) ? turned : plain,
        tracks, job);
    int weak_frames = 0;
    support_of(solve, &weak_frames);
    if (2 * weak_frames > solve->count) {
        ss_job_notify(job,
                      _("The cameras in “%s” do not fit the pictures in %d of the %d frames, so depth will "
                        "be wrong there; check that they are this clip's."),
                      import.path, weak_frames, solve->count);
    }
    return solve;
}

bool ss_analysis_find_cameras(SsScene *scene, const SsJob *job, GError **error)
{
    if (!ss_scene_open_archive(scene, job, error)) {
        return false;
    }
    if (ss_scene_cameras(scene)) {
        return true;
    }
    g_autofree SsSolve *solve =
        (ss_scene_settings(scene)->cameras ? import_cameras : solve_cameras)(scene, job, error);
    /* The solver's many small blocks would stay in the heap, beside a cache that is about to fill. */
    malloc_trim(0);
    if (!solve || !ss_solve_take_imported_depth(scene, solve, job, error)) {
        return false;
    }
    ss_scene_set_cameras(scene, g_steal_pointer(&solve));
    return true;
}

static void *find_depth(SsWork *work, int frame, void *user G_GNUC_UNUSED)
{
    return ss_depth_of_footage(work, frame);
}

bool ss_analysis_run(SsScene *scene, const SsJob *job, GError **error)
{
    return ss_analysis_run_part(scene, 0, ss_scene_info(scene)->frames - 1, job, error);
}

bool ss_analysis_run_part(SsScene *scene, int first, int last, const SsJob *job, GError **error)
{
    const SsSequence depth = {
        _("Finding depth"), first, last, find_depth, NULL, (GDestroyNotify)ss_image_unref, NULL};
    const bool is_done =
        ss_analysis_find_cameras(scene, job, error) && ss_sequence_run(scene, &depth, job, error);
    if (is_done) {
        ss_clip_tell_of_damage(ss_scene_clip(scene), job);
    }
    return is_done;
}
