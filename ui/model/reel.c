#include "ui/model/reel.h"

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

void ss_reel_clear(SsReel *reel)
{
    g_clear_pointer(&reel->frames, g_hash_table_unref);
    reel->bytes = 0;
}

void ss_reel_use_for(SsReel *reel, guint64 key)
{
    if (key != reel->key) {
        ss_reel_clear(reel);
    }
    reel->key = key;
}

SsShownFrame *ss_reel_get(const SsReel *reel, int index)
{
    return reel->frames ? g_hash_table_lookup(reel->frames, &index) : NULL;
}

static void drop(SsReel *reel, int index)
{
    const SsShownFrame *frame = ss_reel_get(reel, index);
    reel->bytes -= frame ? ss_shown_frame_bytes(frame) : 0;
    g_hash_table_remove(reel->frames, &index);
}

/* Leaves a card most of its memory for the work itself. */
static size_t budget_for(const SsReel *reel, const SsShownFrame *frame)
{
    return MAX(MIN(reel->budget, ss_device_capacity(frame->picture->device) / 4),
               3 * ss_shown_frame_bytes(frame));
}

void ss_reel_put(SsReel *reel, SsShownFrame *frame, SsCourse course)
{
    if (!reel->frames) {
        reel->frames =
            g_hash_table_new_full(g_int_hash, g_int_equal, NULL, (GDestroyNotify)ss_shown_frame_unref);
    }
    drop(reel, frame->index);
    while (reel->bytes + ss_shown_frame_bytes(frame) > budget_for(reel, frame)) {
        GHashTableIter each;
        const int *last = NULL;
        g_hash_table_iter_init(&each, reel->frames);
        for (void *index; g_hash_table_iter_next(&each, &index, NULL);) {
            last = !last || distance_to(course, *(int *)index) > distance_to(course, *last) ? index : last;
        }
        drop(reel, last ? *last : -1);
    }
    g_hash_table_insert(reel->frames, &frame->index, ss_shown_frame_ref(frame));
    reel->bytes += ss_shown_frame_bytes(frame);
}

int ss_reel_next_missing(const SsReel *reel, SsCourse course)
{
    size_t ahead = 0;
    for (int steps = 0; steps * abs(course.step) <= length_of(course); steps++) {
        const SsShownFrame *frame = ss_reel_get(reel, ss_course_frame(course, steps));
        if (!frame) {
            return ss_course_frame(course, steps);
        }
        ahead += ss_shown_frame_bytes(frame);
        if (ahead + ss_shown_frame_bytes(frame) > budget_for(reel, frame)) {
            break;
        }
    }
    return -1;
}
