#include "engine/preview/playback.h"

#include "engine/analysis/analysis.h"

#include <gio/gio.h>

struct SsPlayback {
    SsScene *scene;
    SsStage *stage;
    SsWindow range;
    size_t budget;
    SsJob job;
    GThread *filler;

    GMutex lock;
    GCond changed;
    SsShownFrame **frames; /* by index */
    int playhead;
    bool with_depth;
    GError *error;
};

static int length_of(const SsPlayback *playback)
{
    return playback->range.last - playback->range.first + 1;
}
static int frame_ahead(const SsPlayback *playback, int distance)
{
    return playback->range.first +
           (playback->playhead - playback->range.first + distance) % length_of(playback);
}

static bool is_ready(const SsPlayback *playback, int index)
{
    const SsShownFrame *frame = playback->frames[index];
    return frame && (frame->depth || !playback->with_depth) && !ss_device_failure(frame->picture->device);
}

/* Drops what lies too far ahead to fit, and returns the nearest missing frame, or -1. */
static int plan_next(SsPlayback *playback)
{
    const SsSize size = playback->stage->output.size;
    const size_t images = 1U + ss_stage_has_effects(playback->stage) + playback->with_depth;
    const SsShownFrame *current = playback->frames[playback->playhead];
    const size_t budget =
        current ? MIN(playback->budget, ss_device_capacity(current->picture->device) / 4) : playback->budget;
    const size_t room =
        MAX(2, budget / (images * sizeof(SsPixel) * (size_t)size.width * (size_t)size.height));
    int next = -1;
    for (int distance = length_of(playback) - 1; distance >= 0; distance--) {
        const int index = frame_ahead(playback, distance);
        if ((size_t)distance >= room) {
            g_clear_pointer(&playback->frames[index], ss_shown_frame_unref);
        } else if (!is_ready(playback, index)) {
            next = index;
        }
    }
    return next;
}

static SsShownFrame *render(SsPlayback *playback, int index, bool with_depth, GError **error)
{
    const bool needs_cameras = with_depth || ss_stage_needs(playback->stage).analysis > SS_ANALYSIS_NONE;
    if (needs_cameras && !ss_analysis_find_cameras(playback->scene, &playback->job, error)) {
        return NULL;
    }
    return ss_shown_frame_new(
        playback->scene, &(SsShowing){{playback->stage}, .with_depth = with_depth, .with_original = true},
        index, &playback->job, error);
}

static void *fill(void *data)
{
    SsPlayback *playback = data;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&playback->lock);
    while (!playback->error && !g_cancellable_is_cancelled(playback->job.cancel)) {
        const int index = plan_next(playback);
        const bool with_depth = playback->with_depth;
        if (index < 0) {
            g_cond_wait(&playback->changed, &playback->lock);
            continue;
        }
        GError *error = NULL;
        g_mutex_unlock(&playback->lock);
        SsShownFrame *frame = render(playback, index, with_depth, &error);
        g_mutex_lock(&playback->lock);
        g_clear_pointer(&playback->frames[index], ss_shown_frame_unref);
        playback->frames[index] = frame;
        playback->error = error;
    }
    return NULL;
}

SsPlayback *ss_playback_new(SsScene *scene, SsStage *stage, SsWindow range, size_t budget, const SsJob *job)
{
    SsPlayback *playback = g_new(SsPlayback, 1);
    *playback = (SsPlayback){
        ss_scene_ref(scene),    stage, range, budget, *job, .frames = g_new0(SsShownFrame *, range.last + 1),
        .playhead = range.first};
    playback->job.cancel = g_cancellable_new();
    g_mutex_init(&playback->lock);
    g_cond_init(&playback->changed);
    playback->filler = g_thread_new("playback", fill, playback);
    return playback;
}

void ss_playback_free(SsPlayback *playback)
{
    g_cancellable_cancel(playback->job.cancel);
    g_mutex_lock(&playback->lock);
    g_cond_signal(&playback->changed);
    g_mutex_unlock(&playback->lock);
    g_thread_join(playback->filler);
    for (int index = 0; index <= playback->range.last; index++) {
        g_clear_pointer(&playback->frames[index], ss_shown_frame_unref);
    }
    g_free(playback->frames);
    g_clear_error(&playback->error);
    g_object_unref(playback->job.cancel);
    g_cond_clear(&playback->changed);
    g_mutex_clear(&playback->lock);
    ss_stage_free(playback->stage);
    ss_scene_unref(playback->scene);
    g_free(playback);
}

SsShownFrame *ss_playback_get(SsPlayback *playback, int index, bool with_depth)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&playback->lock);
    const bool has_moved = playback->playhead != index || playback->with_depth != with_depth;
    playback->playhead = index;
    playback->with_depth = with_depth;
    if (has_moved || !is_ready(playback, index)) {
        g_cond_signal(&playback->changed);
    }
    return is_ready(playback, index) ? ss_shown_frame_ref(playback->frames[index]) : NULL;
}

bool ss_playback_is_healthy(SsPlayback *playback, GError **error)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&playback->lock);
    return !playback->error || ss_fail(error, "%s", playback->error->message);
}

const SsStage *ss_playback_stage(const SsPlayback *playback)
{
    return playback->stage;
}
