#include "engine/frames/decoded.h"

SsImage *ss_depth_far(SsDevice *device)
{
    return ss_floats_filled(device, (SsSize){2, 2}, SS_DEPTH_LAYERS, 1 / SS_FAR);
}

static SsFrame *decode(SsWork *work, SsRequest request)
{
    return ss_clip_get_frame(ss_scene_clip(work->scene), request.frame, work->light_table, work->job->cancel,
                             &work->error);
}

static SsFrame *decoded_frame(SsWork *work, const SsSource *source, int frame, SsKeeping keeping)
{
    return ss_cached(work, decode, (SsRequest){source, frame, .keeping = keeping});
}

static SsImage *no_depth(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame G_GNUC_UNUSED)
{
    return ss_depth_far(work->device);
}

static SsSolvedFrame as_solved(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame)
{
    return ss_scene_cameras(work->scene)->frames[frame];
}

SsSource ss_source_of_clip(const SsClipInfo *info)
{
    static const SsSourceType type = {decoded_frame, no_depth, as_solved};
    return (SsSource){&type, .size = info->size, .frames = info->frames, .timestamps = info->timestamps,
                      .fields = info->fields};
}

static SsImage *make_flat_depth(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    return ss_floats_filled(work->device, (SsSize){1, 1}, SS_DEPTH_LAYERS,
                            (solved.nearest + solved.farthest) / 2);
}

static SsImage *flat_depth(SsWork *work, const SsSource *source, int frame)
{
    return ss_cached_image(work, make_flat_depth, (SsRequest){source, frame});
}

SsSource ss_source_flat(const SsSource *input)
{
    static const SsSourceType type = {.depth = flat_depth};
    return ss_source_derived(input, &type, "flat");
}
