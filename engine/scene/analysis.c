#include "engine/scene/analysis.h"

#include "engine/depth/depth.h"
#include "engine/regions/mask.h"
#include "engine/scene/sequence.h"
#include "engine/solve/reconstruct.h"

#include <glib/gi18n.h>

#define CAMERAS "cameras"

static void *prepare_for_tracking(SsWork *work, int frame, void *user G_GNUC_UNUSED)
{
    const SsStage footage = ss_stage_of_footage(work->scene);
    g_autoptr(SsImage) picture = ss_stage_picture(work, &footage, frame);
    g_autoptr(SsImage) distrusted = ss_distrusted_pixels(work, frame, ss_tracker_size_for(footage.size));
    return picture ? ss_tracker_frame_new(picture, distrusted) : NULL;
}

static bool track(void *product, int frame G_GNUC_UNUSED, void *tracker, GError **error G_GNUC_UNUSED)
{
    ss_tracker_add(tracker, product);
    return true;
}

static SsSolve *track_and_solve(SsScene *scene, const SsJob *job, GError **error)
{
    const SsClipInfo *info = ss_scene_info(scene);
    g_autoptr(SsTracker) tracker = ss_tracker_new(info->size);
    const SsSequence tracking = {_("Tracking"),
                                 0,
                                 info->frames - 1,
                                 prepare_for_tracking,
                                 track,
                                 (GDestroyNotify)ss_tracker_frame_free,
                                 tracker};
    const SsOptics optics = {info->size, av_q2d(info->pixel_aspect), ss_scene_settings(scene)->focal};
    return ss_sequence_run(scene, &tracking, job, error)
               ? ss_reconstruct(ss_tracker_tracks(tracker), optics, job, error)
               : NULL;
}

bool ss_analysis_find_cameras(SsScene *scene, const SsJob *job, GError **error)
{
    if (!ss_scene_open_store(scene, job, error)) {
        return false;
    }
    if (ss_scene_cameras(scene)) {
        return true;
    }
    const size_t bytes = ss_solve_bytes(ss_scene_info(scene)->frames);
    SsSolve *solve = ss_scene_load(scene, CAMERAS, bytes);
    if (!solve) {
        solve = track_and_solve(scene, job, error);
        if (!solve) {
            return false;
        }
        ss_scene_save(scene, CAMERAS, solve, bytes, job);
    }
    ss_scene_set_cameras(scene, solve);
    return true;
}

static void *find_depth(SsWork *work, int frame, void *user G_GNUC_UNUSED)
{
    return ss_depth_of_footage(work, frame);
}

bool ss_analysis_run(SsScene *scene, const SsJob *job, GError **error)
{
    const SsSequence depth = {_("Finding depth"),
                              0,
                              ss_scene_info(scene)->frames - 1,
                              find_depth,
                              NULL,
                              (GDestroyNotify)ss_image_unref,
                              NULL};
    return ss_analysis_find_cameras(scene, job, error) && ss_sequence_run(scene, &depth, job, error);
}
