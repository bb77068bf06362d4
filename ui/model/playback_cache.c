#include "ui/model/playback_cache.h"

static int length_of(SsCourse course)
{
    return course.range.last - course.range.first + 1;
}

static int wrapped(int offset, int length)
{
    return (offset % length + length) % length;
}

int ss_course_frame(SsCourse course, int steps)
{
    return course.range.first +
           wrapped(course.playhead - course.range.first + steps * course.step, length_of(course));
}

/* In frames. What the course never reaches is farthest. */
static int distance_to(SsCourse course, int index)
{
    const int ahead = wrapped((index - course.playhead) * (course.step < 0 ? -1 : 1), length_of(course));
    return index < course.range.first || index > course.range.last || ahead % course.step ? G_MAXINT : ahead;
}

void ss_playback_cache_clear(SsPlaybackCache *cache)
{
    g_clear_pointer(&cache->frames, g_hash_table_unref);
    cache->bytes = 0;
}

void ss_playback_cache_use_for(SsPlaybackCache *cache, guint64 key)
{
    if (key != cache->key) {
        ss_playback_cache_clear(cache);
    }
    cache->key = key;
}

SsShownFrame *ss_playback_cache_get(const SsPlaybackCache *cache, int index)
{
    return cache->frames ? g_hash_table_lookup(cache->frames, &index) : NULL;
}

static void drop(SsPlaybackCache *cache, int index)
{
    const SsShownFrame *frame = ss_playback_cache_get(cache, index);
    cache->bytes -= frame ? ss_shown_frame_bytes(frame) : 0;
    g_hash_table_remove(cache->frames, &index);
}

/* Leaves a card most of its memory for the work itself. */
static size_t budget_for(const SsPlaybackCache *cache, const SsShownFrame *frame)
{
    return MAX(MIN(cache->budget, ss_device_capacity(frame->picture->device) / 4),
               3 * ss_shown_frame_bytes(frame));
}

void ss_playback_cache_put(SsPlaybackCache *cache, SsShownFrame *frame, SsCourse course)
{
    if (!cache->frames) {
        cache->frames =
            g_hash_table_new_full(g_int_hash, g_int_equal, NULL, (GDestroyNotify)ss_shown_frame_unref);
    }
    drop(cache, frame->number);
    while (cache->bytes + ss_shown_frame_bytes(frame) > budget_for(cache, frame)) {
        GHashTableIter each;
        const int *last = NULL;
        g_hash_table_iter_init(&each, cache->frames);
        for (void *index; g_hash_table_iter_next(&each, &index, NULL);) {
            last = !last || distance_to(course, *(int *)index) > distance_to(course, *last) ? index : last;
        }
        drop(cache, last ? *last : -1);
    }
    g_hash_table_insert(cache->frames, &frame->number, ss_shown_frame_ref(frame));
    cache->bytes += ss_shown_frame_bytes(frame);
}

int ss_playback_cache_next_missing(const SsPlaybackCache *cache, SsCourse course)
{
    size_t ahead = 0;
    for (int steps = 0; steps * abs(course.step) <= length_of(course); steps++) {
        const SsShownFrame *frame = ss_playback_cache_get(cache, ss_course_frame(course, steps));
        if (!frame) {
            return ss_course_frame(course, steps);
        }
        ahead += ss_shown_frame_bytes(frame);
        if (ahead + ss_shown_frame_bytes(frame) > budget_for(cache, frame)) {
            break;
        }
    }
    return -1;
}
