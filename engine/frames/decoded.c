#include "engine/frames/decoded.h"

SsImage *ss_depth_far(SsDevice *device)
{
    return ss_floats_filled(device, (SsSize){2, 2}, SS_DEPTH_LAYERS, 1 / SS_FAR);
}

SsImage *ss_source_decode(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame)
{
    return ss_clip_get_picture(ss_scene_clip(work->scene), frame, work->light_table, work->job->cancel,
                               &work->error);
}

static SsImage *no_depth(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame G_GNUC_UNUSED)
{
    return ss_depth_far(work->device);
}

SsSource ss_source_decoded(const SsScene *scene)
{
    static const SsSourceType type = {ss_source_decode, no_depth};
    return (SsSource){&type, NULL, ss_scene_info(scene)->size, 0};
}

static SsImage *make_flat_depth(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame,
                                int unused G_GNUC_UNUSED)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    return ss_floats_filled(work->device, (SsSize){1, 1}, SS_DEPTH_LAYERS,
                            (solved->nearest + solved->farthest) / 2);
}

static SsImage *flat_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_source_cached(work, source, make_flat_depth, frame, 0);
}

SsSource ss_source_flat(const SsScene *scene)
{
    static const SsSourceType type = {ss_source_decode, flat_depth};
    return (SsSource){&type, NULL, ss_scene_info(scene)->size, ss_hash_text(0, "flat")};
}
