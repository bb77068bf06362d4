#include "engine/frames/decoded.h"

#include "engine/frames/fields.h"

/* Frames that are kept unasked may take about a sixth of the cache. */
#define BUDGET_A_KEPT_PIXEL 12
#define MOST_KEPT_ON_WAY 48

SsImage *ss_depth_far(SsDevice *device)
{
    return ss_floats_filled(device, (SsSize){2, 2}, SS_DEPTH_LAYERS, 1 / SS_FAR);
}

static SsFrame *decode(SsWork *work, SsRequest request)
{
    const SsFields fields = ss_scene_info(work->scene)->fields;
    g_autoptr(SsFrame) frame = ss_clip_get_frame(ss_scene_clip(work->scene), request.frame, work->light_table,
                                                 work->job->cancel, &work->error);
    return frame && fields != request.source->fields ? ss_frame_of_field(frame, fields, 0)
                                                     : g_steal_pointer(&frame);
}

static bool is_missing(SsWork *work, const SsSource *source, int frame)
{
    return ss_cache_state(work->cache, ss_request_key(decode, (SsRequest){source, frame})) ==
           SS_CACHE_MISSING;
}

/* Whoever jumps to a frame mostly wants its neighbours next, and the decoder passes them anyway. */
static void keep_frames_on_way(SsWork *work, const SsSource *source, int frame)
{
    const double room = (double)ss_cache_budget(work->cache) /
                        ((double)source->size.width * source->size.height * BUDGET_A_KEPT_PIXEL);
    const int first = ss_clip_first_on_way(ss_scene_clip(work->scene), frame);
    for (int passed = MAX(first, frame - (int)fmin(room, MOST_KEPT_ON_WAY)); passed < frame; passed++) {
        /* One that is damaged is no error until it is asked for. */
        SsWork trial = *work;
        ss_prefetch(&trial, decode, (SsRequest){source, passed});
        if (trial.error) {
            g_error_free(trial.error);
            return;
        }
    }
}

static SsFrame *decoded_frame(SsWork *work, const SsSource *source, int frame, SsKeeping keeping)
{
    /* Two workers that took turns frame by frame would send a video's decoder back and forth. */
    static GMutex turn;
    const bool rolls =
        keeping != SS_KEEP_NOT && ss_scene_info(work->scene)->video_path && is_missing(work, source, frame);
    g_autoptr(GMutexLocker) locked = rolls ? g_mutex_locker_new(&turn) : NULL;
    if (rolls && !work->error && is_missing(work, source, frame)) {
        keep_frames_on_way(work, source, frame);
    }
    return ss_cached(work, decode, (SsRequest){source, frame, .keeping = keeping});
}

SsImage *ss_depth_unknown(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame G_GNUC_UNUSED)
{
    return ss_depth_far(work->device);
}

SsSolvedFrame ss_solved_unknown(SsWork *work G_GNUC_UNUSED, const SsSource *source, int frame G_GNUC_UNUSED)
{
    const SsSize size = source->size;
    const SsLens lens = {(float)size.width, (float)size.width, .width = size.width, .height = size.height};
    return (SsSolvedFrame){{lens, {1, 0, 0, 0, 1, 0, 0, 0, 1}}, .shot_last = source->frames - 1};
}

static SsSolvedFrame as_solved(SsWork *work, const SsSource *source G_GNUC_UNUSED, int frame)
{
    return ss_scene_cameras(work->scene)->frames[frame];
}

SsSource ss_source_of_clip(const SsClipInfo *info)
{
    static const SsSourceType type = {decoded_frame, ss_depth_unknown, as_solved};
    return (SsSource){&type, .size = info->size, .frames = info->frames};
}

SsSource ss_source_interlaced(const SsSource *footage, const SsClipInfo *info)
{
    static const SsSourceType type = {.frame = decoded_frame};
    SsSource source = ss_source_derived(footage, &type, "interlaced");
    source.fields = info->fields;
    return source;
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

void ss_decoded_retire(SsWork *work, int frame)
{
    ss_cache_retire(work->cache, ss_request_key(decode, (SsRequest){ss_scene_decoded(work->scene), frame}));
}
