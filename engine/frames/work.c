#include "engine/frames/work.h"

#define WEAK_REACH 8

const SsImage *ss_work_tone_map(const SsWork *work)
{
    return ss_colour_format_is_hdr(&ss_scene_info(work->scene)->colour) ? work->light_table : NULL;
}

static double seconds_now(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

/* A result's cost leaves out the results that it is made from, because the cache weighs those itself. */
static SsImage *make_and_put(SsWork *work, SsCacheKey key, SsMaker make, const void *user)
{
    /* Provenance is about one render, not about what that render samples. */
    SsProvenance *provenance = g_steal_pointer(&work->provenance);
    const double start = seconds_now();
    work->nested_seconds = 0;
    SsImage *image = make(work, user);
    work->provenance = provenance;
    ss_device_flush(work->device);
    if (!ss_work_continues(work)) {
        ss_image_replace(&image, NULL);
    }
    ss_cache_put(work->cache, key, image, seconds_now() - start - work->nested_seconds);
    return image;
}

SsImage *ss_work_cached_as(SsWork *work, SsCacheKey key, SsMaker make, const void *user)
{
    if (!ss_work_continues(work)) {
        return NULL;
    }
    const double before = work->nested_seconds - seconds_now();
    SsImage *image = ss_cache_claim(work->cache, key);
    image = image ? image : make_and_put(work, key, make, user);
    work->nested_seconds = before + seconds_now();
    return image;
}

void ss_work_mark_costly(SsWork *work)
{
    work->nested_seconds = -HUGE_VAL;
}

SsImage *ss_work_cached(SsWork *work, guint64 key, SsMaker make, const void *user)
{
    return ss_work_cached_as(work, (SsCacheKey){key, (uintptr_t)make}, make, user);
}

SsImage *ss_work_kept(SsWork *work, guint64 key, SsMaker make, const void *user)
{
    return ss_scene_keeps_samples(work->scene) && !work->provenance ? ss_work_cached(work, key, make, user)
                                                                    : make(work, user);
}

const SsSolvedFrame *ss_work_solved(SsWork *work, int frame)
{
    return &ss_scene_cameras(work->scene)->frames[frame];
}

SsWindow ss_work_window(SsWork *work, int frame, int before, int after)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    return (SsWindow){MAX(solved->shot_first, frame - before), MIN(solved->shot_last, frame + after)};
}

bool ss_work_can_relate(SsWork *work, int frame, int source)
{
    const bool is_weak = ss_solved_frame_is_weak(ss_work_solved(work, frame));
    return frame == source || (ss_solved_frame_is_weak(ss_work_solved(work, source))
                                   ? is_weak && abs(source - frame) <= WEAK_REACH
                                   : !is_weak || abs(source - frame) <= WEAK_REACH);
}

SsViewPair ss_work_views(SsWork *work, SsSize size, int from, int to)
{
    const SsCamera cameras[2] = {ss_camera_resized(ss_work_solved(work, from)->camera, size),
                                 ss_camera_resized(ss_work_solved(work, to)->camera, size)};
    return ss_view_pair_between(&cameras[0], &cameras[1]);
}
