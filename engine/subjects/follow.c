#include "engine/subjects/follow.h"

#include "engine/frames/relay.h"
#include "engine/networks/models.h"
#include "engine/subjects/carry.h"
#include "engine/subjects/edge.h"
#include "engine/subjects/hints.h"
#include "engine/subjects/search.h"
#include "kernels/cpu/cpu.h"

/* Raise it when outlines change, so that the disk cache's are not found. A project keeps its own. */
#define OUTLINES_VERSION 2
/* Two keys that agree less than this about the frame between them get a key there. */
#define LEAST_AGREEMENT 0.62F
/* A correction has rejoined when this share of the difference that it made is left. */
#define REJOINED 0.25F

/* The keys that follow from one hint. */
typedef struct {
    SsWork *work; /* NULL to only look */
    const SsSubject *subject;
    SsWindow shot;
    int hint;
} Run;

typedef enum { NETWORK_KEY, ROUGH_KEY, BETWEEN } Kind;

static guint64 name_of(const Run *run, int frame, Kind kind)
{
    return ss_hash_bytes(run->subject->hints[run->hint].name, (int[]){frame, (int)kind}, 2 * sizeof(int));
}

static char *file_of(guint64 name)
{
    return g_strdup_printf("outline-%d-%016" G_GINT64_MODIFIER "x", OUTLINES_VERSION, name);
}

static bool peek(const Run *run, int frame, Kind kind, SsOutlineInfo *info)
{
    return ss_outlines_peek(run->subject->outlines, name_of(run, frame, kind), info);
}

static bool load(const Run *run, int frame, Kind kind, SsOutlineInfo *info)
{
    g_autofree char *file = file_of(name_of(run, frame, kind));
    g_autoptr(GBytes) packed = ss_store_load_bytes(ss_scene_archive(run->work->scene)->of_footage, file);
    return packed && ss_outlines_add(run->subject->outlines, packed) && peek(run, frame, kind, info);
}

static bool recall_key(const Run *run, int frame, SsOutlineInfo *info)
{
    if (peek(run, frame, NETWORK_KEY, info) || peek(run, frame, ROUGH_KEY, info)) {
        return true;
    }
    return run->work && (load(run, frame, NETWORK_KEY, info) ||
                         (!ss_segmenter_for(run->work) && load(run, frame, ROUGH_KEY, info)));
}

static SsOutline *outline_of(const Run *run, const SsOutlineInfo *info)
{
    SsOutline *outline = ss_outlines_get(run->subject->outlines, info->name);
    return outline ? outline : ss_outline_new(info->frame, NULL);
}

/* Takes the outline over. False if the work has failed, which may have spoilt it. */
static bool record(const Run *run, SsOutline *taken, Kind kind, SsOutlineInfo *info)
{
    g_autoptr(SsOutline) outline = taken;
    if (!ss_work_continues(run->work)) {
        return false;
    }
    outline->info.name = name_of(run, outline->info.frame, kind);
    outline->info.hint = run->subject->hints[run->hint].name;
    outline->info.flags =
        (outline->info.flags & SS_OUTLINE_REJOINS) | (kind == NETWORK_KEY ? SS_OUTLINE_COSTLY : 0);
    g_autoptr(GBytes) packed = ss_outline_pack(outline);
    ss_outlines_add(run->subject->outlines, packed);
    if (kind != BETWEEN) {
        g_autofree char *file = file_of(outline->info.name);
        ss_archive_save(ss_scene_archive(run->work->scene), ss_scene_archive(run->work->scene)->of_footage,
                        file, g_bytes_get_data(packed, NULL), g_bytes_get_size(packed), run->work->job);
    }
    *info = outline->info;
    return true;
}

static bool find_outline(const Run *run, int frame, SsOutlineInfo *info);

/* NOLINTBEGIN(misc-no-recursion): each run of keys rests on the one before, down to the rectangle's. */

static bool find_earlier(const Run *run, int frame, SsOutlineInfo *info)
{
    return find_outline(&(Run){run->work, run->subject, run->shot, run->hint - 1}, frame, info);
}

static float speed_between(const SsOutlineInfo *a, const SsOutlineInfo *b)
{
    const SsPoint way = {a->bounds.left + a->bounds.right - b->bounds.left - b->bounds.right,
                         a->bounds.top + a->bounds.bottom - b->bounds.top - b->bounds.bottom};
    return ss_outline_is_lost(a) || ss_outline_is_lost(b)
               ? 0
               : hypotf(way.x, way.y) / (float)(2 * abs(a->frame - b->frame));
}

static bool find_drawn(const Run *run, SsOutlineInfo *info)
{
    const SsHint *hint = &run->subject->hints[run->hint];
    SsOutlineInfo earlier;
    if (recall_key(run, hint->frame, info)) {
        return true;
    }
    if (!run->work || (run->hint > 0 && !find_earlier(run, hint->frame, &earlier))) {
        return false;
    }
    const SsWeights *sam = ss_segmenter_for(run->work);
    g_autoptr(GRecMutexLocker) turn = g_rec_mutex_locker_new(ss_outlines_turn(run->subject->outlines));
    g_autoptr(SsOutline) before = run->hint > 0 ? outline_of(run, &earlier) : NULL;
    return recall_key(run, hint->frame, info) ||
           record(run, ss_hint_outline(run->work, sam, hint, before), sam ? NETWORK_KEY : ROUGH_KEY, info);
}

/* What a run knows as it goes out from its hint. */
typedef struct {
    SsOutlineInfo drawn, last;
    SsOutlineInfo recent[SS_RECENT_KEYS];
    int recent_count;
} Trail;

static void pass_key(Trail *trail, const SsOutlineInfo *key)
{
    trail->last = *key;
    if (key->doubt <= SS_DOUBTFUL && !ss_outline_is_lost(key)) {
        memmove(trail->recent + 1, trail->recent, (SS_RECENT_KEYS - 1) * sizeof *key);
        trail->recent[0] = *key;
        trail->recent_count = MIN(trail->recent_count + 1, SS_RECENT_KEYS);
    }
}

static SsOutline *search(const Run *run, const Trail *trail, const SsGrid *expected, int frame,
                         const SsWeights *sam)
{
    g_autoptr(GPtrArray) held = g_ptr_array_new_with_free_func((GDestroyNotify)ss_outline_free);
    g_ptr_array_add(held, outline_of(run, &trail->drawn));
    SsSearch what = {sam, g_ptr_array_index(held, 0), {NULL}, expected};
    for (int i = 0; i < trail->recent_count; i++) {
        g_ptr_array_add(held, outline_of(run, &trail->recent[i]));
        what.recent[i] = g_ptr_array_index(held, i + 1);
    }
    SsOutline *found = ss_search_frame(run->work, &what, frame);
    found->info.speed = speed_between(&trail->last, &found->info);
    return found;
}

/* The area that only one of them covers, leaving out slivers along a shared edge. */
static float difference(const Run *run, const SsOutline *outline, const SsOutlineInfo *other_info)
{
    g_autoptr(SsOutline) other = outline_of(run, other_info);
    g_autoptr(SsGrid) cells =
        ss_edge_grid_round(run->work, ss_bounds_united(outline->info.bounds, other->info.bounds));
    SS_EACH_CELL (cells, x, y) {
        const SsPoint here = ss_grid_position(cells, x, y);
        *ss_grid_at(cells, 0, x, y) = fabsf(ss_grid_sample_or(outline->coverage, here, 0) -
                                            ss_grid_sample_or(other->coverage, here, 0));
    }
    ss_grid_blur(cells, 2.5F);
    return ss_grid_area_above(cells, 0.7F);
}

static bool is_corrected_earlier(const Run *run, int frame)
{
    for (int i = 0; i < run->hint; i++) {
        if (run->subject->hints[i].frame == frame && run->subject->hints[i].shape->strokes->len > 0) {
            return true;
        }
    }
    return false;
}

/* Takes a correction's new key over, and gives the earlier run's in its place if they hardly differ. */
static SsOutline *or_rejoined(const Run *run, const Trail *trail, SsOutline *taken)
{
    g_autoptr(SsOutline) key = taken;
    SsOutlineInfo here;
    SsOutlineInfo at_hint;
    if (!find_earlier(run, key->info.frame, &here) || !find_earlier(run, trail->drawn.frame, &at_hint)) {
        return g_steal_pointer(&key);
    }
    g_autoptr(SsOutline) drawn = outline_of(run, &trail->drawn);
    /* A subject that was painted out altogether stays out for as long as the earlier run holds it. */
    const float least = ss_outline_is_lost(&drawn->info)
                            ? 0
                            : fmaxf(REJOINED * difference(run, drawn, &at_hint),
                                    0.004F * ss_square(ss_bounds_side(here.bounds)));
    if (!is_corrected_earlier(run, here.frame) && difference(run, key, &here) > least) {
        return g_steal_pointer(&key);
    }
    SsOutline *earlier = outline_of(run, &here);
    earlier->info.flags |= SS_OUTLINE_REJOINS;
    return earlier;
}

static bool find_key(const Run *run, const Trail *trail, int frame, SsOutlineInfo *info)
{
    if (recall_key(run, frame, info)) {
        return true;
    }
    if (!run->work) {
        return false;
    }
    const SsWeights *sam = ss_segmenter_for(run->work);
    g_autoptr(GRecMutexLocker) turn = g_rec_mutex_locker_new(ss_outlines_turn(run->subject->outlines));
    if (recall_key(run, frame, info)) {
        return true;
    }
    g_autoptr(SsOutline) last = outline_of(run, &trail->last);
    g_autoptr(SsGrid) expected = ss_carry_outline(run->work, last, frame);
    SsOutline *key = search(run, trail, expected, frame, sam);
    return record(run, run->hint > 0 ? or_rejoined(run, trail, key) : key, sam ? NETWORK_KEY : ROUGH_KEY,
                  info);
}

static int next_key_frame(const Run *run, int frame, int step)
{
    do {
        frame += step;
    } while ((frame - run->subject->hints->frame) % SS_KEY_INTERVAL != 0 && frame > run->shot.first &&
             frame < run->shot.last && !is_corrected_earlier(run, frame));
    return frame;
}

/* What the outlines at both ends say of each frame between them, as logits. Returns their agreement midway.
 */
static float blend_span(const Run *run, const SsOutlineInfo *from, const SsOutlineInfo *to, GPtrArray *blends)
{
    const int count = abs(to->frame - from->frame);
    const int step = to->frame > from->frame ? 1 : -1;
    g_autoptr(SsOutline) start = outline_of(run, from);
    g_autoptr(SsOutline) end = outline_of(run, to);
    g_autoptr(GPtrArray) back = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(back, ss_carried_from_outline(end));
    for (int i = 1; i < count; i++) {
        g_ptr_array_add(back, ss_carry_step(run->work, g_ptr_array_index(back, i - 1),
                                            to->frame - (i - 1) * step, to->frame - i * step));
    }
    g_autoptr(SsGrid) forth = ss_carried_from_outline(start);
    float midway = 1;
    for (int i = 1; i < count; i++) {
        float agreement = 1;
        ss_grid_replace(
            &forth, ss_carry_step(run->work, forth, from->frame + (i - 1) * step, from->frame + i * step));
        g_ptr_array_add(blends, ss_carried_blend(run->work, forth, g_ptr_array_index(back, count - i),
                                                 (float)i / (float)count, &agreement));
        midway = i == count / 2 ? agreement : midway;
    }
    return midway;
}

/* Gives every frame between the trail's last key and the next one its outline. */
static bool fill_span(const Run *run, Trail trail, const SsOutlineInfo *next)
{
    const SsOutlineInfo from = trail.last;
    const int count = abs(next->frame - from.frame);
    const int step = next->frame > from.frame ? 1 : -1;
    g_autoptr(GPtrArray) blends = g_ptr_array_new_with_free_func(g_free);
    SsOutlineInfo middle;
    if (count > 1 && blend_span(run, &from, next, blends) < LEAST_AGREEMENT) {
        const int frame = from.frame + count / 2 * step;
        Trail both = trail;
        pass_key(&both, next);
        both.last = from;
        if (!recall_key(run, frame, &middle)) {
            const SsWeights *sam = ss_segmenter_for(run->work);
            if (!record(run, search(run, &both, g_ptr_array_index(blends, count / 2 - 1), frame, sam),
                        sam ? NETWORK_KEY : ROUGH_KEY, &middle)) {
                return false;
            }
        }
        both.last = middle;
        return fill_span(run, trail, &middle) && fill_span(run, both, next) &&
               record(run, outline_of(run, &middle), BETWEEN, &middle);
    }
    if (blends->len == 0) {
        blend_span(run, &from, next, blends);
    }
    for (int i = 1; i < count; i++) {
        SsOutline *outline =
            ss_edge_finish(run->work, from.frame + i * step, g_ptr_array_index(blends, i - 1));
        outline->info.speed = speed_between(&from, next);
        outline->info.doubt = ss_mix(from.doubt, next->doubt, (float)i / (float)count);
        if (!record(run, outline, BETWEEN, &middle)) {
            return false;
        }
    }
    return true;
}

static bool find_between(const Run *run, const Trail *trail, const SsOutlineInfo *next, int frame,
                         SsOutlineInfo *info)
{
    if (peek(run, frame, BETWEEN, info)) {
        return true;
    }
    g_autoptr(GRecMutexLocker) turn =
        run->work ? g_rec_mutex_locker_new(ss_outlines_turn(run->subject->outlines)) : NULL;
    return run->work && (peek(run, frame, BETWEEN, info) ||
                         (fill_span(run, *trail, next) && peek(run, frame, BETWEEN, info)));
}

/* The key before this frame, on the way out from the hint. */
static SsParents key_before(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    const Run *run = request.user;
    const int origin = run->subject->hints[run->hint].frame;
    SsParents parents = {0};
    if (request.frame != origin) {
        const int before = next_key_frame(run, request.frame, request.frame > origin ? -1 : 1);
        ss_parents_add(&parents, request, request.frame > origin ? MAX(before, origin) : MIN(before, origin));
    }
    return parents;
}

static bool has_rejoined(const Run *run, const Trail *trail)
{
    return trail->last.flags & SS_OUTLINE_REJOINS && run->hint > 0;
}

static SsRecord *extend_trail(SsWork *work G_GNUC_UNUSED, SsRequest request, SsRelayStep *step)
{
    const Run *run = request.user;
    Trail trail = {0};
    SS_RECORD_TAKE(step->records[0] ? ss_record_ref(step->records[0]) : NULL, trail);
    SsOutlineInfo key;
    if (!step->records[0]) {
        if (!find_drawn(run, &trail.drawn)) {
            return NULL;
        }
        trail.last = trail.drawn;
    } else if (!has_rejoined(run, &trail)) {
        if (!find_key(run, &trail, request.frame, &key)) {
            return NULL;
        }
        key.frame = request.frame;
        pass_key(&trail, &key);
    }
    return SS_RECORD_OF(trail);
}

static bool find_outline(const Run *run, int frame, SsOutlineInfo *info)
{
    static const SsRelay keys = {key_before, extend_trail};
    const int origin = run->subject->hints[run->hint].frame;
    Trail trail = {0};
    if (origin < run->shot.first || origin > run->shot.last) {
        return run->hint > 0 && find_earlier(run, frame, info);
    }
    if (peek(run, frame, BETWEEN, info)) {
        return true;
    }
    /* Keys are kept with their subject, which is saved in the project, so the cache need not hold trails. */
    const SsRequest request = {.frame = frame, .user = run, .keeping = SS_KEEP_NOT};
    if (!SS_RECORD_TAKE(ss_relayed(run->work, &keys,
                                   frame == origin ? request : key_before(run->work, request).requests[0]),
                        trail)) {
        return false;
    }
    *info = trail.last;
    if (frame == origin || has_rejoined(run, &trail)) {
        return frame == origin || find_earlier(run, frame, info);
    }
    const int key_frame = next_key_frame(run, trail.last.frame, frame > origin ? 1 : -1);
    if (!find_key(run, &trail, key_frame, info)) {
        return false;
    }
    info->frame = key_frame;
    const SsOutlineInfo next = *info;
    return key_frame == frame || find_between(run, &trail, &next, frame, info);
}
/* NOLINTEND(misc-no-recursion) */

SsOutline *ss_subject_outline_in(SsWork *work, const SsSubject *subject, SsWindow shot, int frame)
{
    if (frame < shot.first || frame > shot.last) {
        return ss_outline_new(frame, NULL);
    }
    ss_outlines_set_footage(subject->outlines, ss_scene_archive(work->scene)->footage_hash);
    const Run run = {work, subject, shot, subject->count - 1};
    SsOutlineInfo info;
    /* The other workers are most likely waiting for the same outline. */
    const int threads = ss_cpu_use_threads(ss_scene_resources(work->scene)->threads);
    const bool is_found = find_outline(&run, frame, &info);
    ss_cpu_use_threads(threads);
    return is_found ? outline_of(&run, &info) : NULL;
}

SsOutline *ss_subject_outline(SsWork *work, const SsSubject *subject, int frame)
{
    return ss_subject_outline_in(
        work, subject, ss_source_take(work, ss_scene_decoded(work->scene), subject->hints->frame), frame);
}

bool ss_subject_peek(const SsSubject *subject, SsWindow shot, int frame, SsOutlineInfo *info)
{
    return frame >= shot.first && frame <= shot.last &&
           find_outline(&(Run){NULL, subject, shot, subject->count - 1}, frame, info);
}
