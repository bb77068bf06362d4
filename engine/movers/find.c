#include "engine/movers/find.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"
#include "engine/movers/blobs.h"
#include "engine/movers/evidence.h"
#include "engine/movers/thing.h"
#include "engine/regions/mask.h"
#include "engine/subjects/follow.h"

/* Of the picture: a click on less than this is on the scenery. */
#define SMALLEST 0.002F

#define MASK_PIXELS 20000

typedef struct {
    const SsSource *input;
    SsPick pick;
} Request;

static bool covers(SsWork *work, SsMover mover, int frame, SsPoint point)
{
    g_autoptr(SsOutline) outline =
        mover.subject ? ss_subject_outline_in(work, mover.subject, mover.span, frame) : NULL;
    return outline && ss_grid_sample_or(outline->coverage, point, 0) > 0.2F;
}

static SsRecord *make_picked(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const SsPick pick = given->pick;
    const SsPoint seed = {pick.place[0], pick.place[1]};
    g_autoptr(SsGrid) evidence = ss_evidence_on(work, given->input, pick.frame);
    g_autoptr(SsGrid) blob = ss_blob_at(evidence, seed);
    const bool moves = ss_grid_area_above(blob, 0) > SMALLEST * ss_square(ss_bounds_side(blob->area));
    const bool is_flat = ss_source_depth_trust(work, given->input, pick.frame) < 0.5F;
    if (!moves) {
        ss_grid_replace(&blob, ss_grid_like(blob, 1));
    }
    SsBounds box = moves || is_flat ? ss_thing_at(work, pick.frame, seed, blob) : (SsBounds){0};
    box = ss_bounds_are_empty(box)
              ? box
              : ss_bounds_united(box, (SsBounds){seed.x - 1, seed.y - 1, seed.x + 1, seed.y + 1});
    return SS_RECORD_OF(box);
}

void ss_movers_add_marked(SsWork *work, int frame, SsMovers *found)
{
    const char *marked = ss_scene_settings(work->scene)->movers;
    const SsWindow shot = ss_source_take(work, ss_scene_decoded(work->scene), frame);
    g_auto(GStrv) texts = g_strsplit(marked ? marked : "", " ", -1);
    for (char **text = texts; *text && found->count < SS_MOST_MOVERS; text++) {
        const SsSubject *subject = ss_scene_subject(work->scene, *text);
        if (subject->hints->frame >= shot.first && subject->hints->frame <= shot.last) {
            found->movers[found->count++] = (SsMover){subject, shot};
        }
    }
}

void ss_cast_clear(SsCast *cast)
{
    g_clear_pointer(&cast->gone, g_ptr_array_unref);
}

guint64 ss_cast_hash(const SsCast *cast)
{
    guint64 hash = cast ? ss_regions_hash(cast->known, 1) : 0;
    for (int i = 0; cast && i < cast->picks.count; i++) {
        hash = ss_hash_bytes(hash, &cast->picks.picks[i], offsetof(SsPick, delay));
    }
    for (guint i = 0; cast && cast->gone && i < cast->gone->len; i++) {
        hash = ss_regions_hash(g_ptr_array_index(cast->gone, i), hash);
    }
    return hash;
}

static SsRequest request_for(const Request *request)
{
    return (SsRequest){.key = ss_hash_bytes(request->input->key, &request->pick, offsetof(SsPick, delay)),
                       .user = request,
                       .keeping = SS_KEEP_ON_DISK};
}

static SsMover picked_mover(SsWork *work, const SsSource *input, SsPick pick)
{
    SsBounds box = {0};
    SS_RECORD_TAKE(ss_cached(work, make_picked, request_for(&(Request){input, pick})), box);
    return (SsMover){ss_subject_in(work, pick.frame, box), ss_source_take(work, input, pick.frame)};
}

SsMover ss_mover_under(SsWork *work, const SsSource *input, const SsCast *cast, int pick)
{
    const SsPick picked = cast->picks.picks[pick];
    const SsWindow take = ss_source_take(work, input, picked.frame);
    SsMovers known = {0};
    ss_movers_add_marked(work, picked.frame, &known);
    for (guint i = 0; cast->known && i < cast->known->len && known.count < SS_MOST_MOVERS; i++) {
        const SsRegion *layer = g_ptr_array_index(cast->known, i);
        known.movers[known.count] = (SsMover){layer->subject, take};
        known.count += layer->frame >= take.first && layer->frame <= take.last;
    }
    for (int i = 0; i < pick && known.count < SS_MOST_MOVERS; i++) {
        if (cast->picks.picks[i].frame >= take.first && cast->picks.picks[i].frame <= take.last) {
            known.movers[known.count++] = picked_mover(work, input, cast->picks.picks[i]);
        }
    }
    for (int i = 0; i < known.count; i++) {
        if (covers(work, known.movers[i], picked.frame, (SsPoint){picked.place[0], picked.place[1]})) {
            return known.movers[i];
        }
    }
    return picked_mover(work, input, picked);
}

static SsRecord *make_guessed(SsWork *work, SsRequest request)
{
    const SsPick pick = ((const Request *)request.user)->pick;
    const SsBounds picture = ss_work_picture_bounds(work);
    g_autoptr(SsGrid) no_blob = ss_grid_new(ss_bounds_cells(picture, MASK_PIXELS, 1), 1, picture);
    const SsBounds box = ss_thing_at(work, pick.frame, (SsPoint){pick.place[0], pick.place[1]}, no_blob);
    return SS_RECORD_OF(box);
}

SsMover ss_mover_guessed(SsWork *work, const SsCast *cast, int pick)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const Request request = {&footage, cast->picks.picks[pick]};
    const int frame = request.pick.frame;
    if (ss_cache_state(work->cache, ss_request_key(make_picked, request_for(&request))) == SS_CACHE_READY) {
        return picked_mover(work, &footage, request.pick);
    }
    SsBounds box = {0};
    SS_RECORD_TAKE(ss_cached(work, make_guessed, request_for(&request)), box);
    return (SsMover){ss_subject_in(work, frame, box), {frame, frame}};
}

bool ss_mover_is_gone(SsWork *work, const SsCast *cast, SsMover mover)
{
    const int frame = mover.subject->hints->frame;
    bool is_removed = false;
    for (guint i = 0; cast && cast->gone && i < cast->gone->len; i++) {
        const GPtrArray *regions = g_ptr_array_index(cast->gone, i);
        g_autoptr(SsOutline) outline = ss_subject_outline_in(work, mover.subject, mover.span, frame);
        const SsPoint middle =
            outline ? ss_grid_deepest_point(outline->coverage, 0.5F, NULL) : (SsPoint){0, 0};
        const SsSource footage = ss_source_of_footage(work->scene);
        const SsSource small = ss_source_shrunk(&footage, MASK_PIXELS);
        bool says[2] = {false, false}; /* that it goes, and that it stays */
        for (guint k = 0; k < regions->len; k++) {
            const SsRegion *region = g_ptr_array_index(regions, k);
            g_autoptr(SsImage) mask =
                region->kind == SS_REGION_MOVERS ? NULL : ss_region_draw(work, &small, region, frame);
            g_autoptr(SsGrid) cells = mask ? ss_grid_from_image(mask, ss_work_picture_bounds(work)) : NULL;
            says[region->is_kept] |= !cells || (ss_grid_sample(cells, 0, middle) > 0.5F) != region->inverted;
        }
        is_removed |= says[0] && !says[1];
    }
    return is_removed;
}

SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsCast *cast, int frame)
{
    SsMovers found = {0};
    for (int i = 0; cast && i < cast->picks.count; i++) {
        const SsWindow take = ss_source_take(work, input, cast->picks.picks[i].frame);
        const SsMover mover =
            frame >= take.first && frame <= take.last ? ss_mover_under(work, input, cast, i) : (SsMover){0};
        bool is_new = mover.subject != NULL;
        for (int k = 0; k < found.count; k++) {
            is_new &= found.movers[k].subject != mover.subject;
        }
        found.movers[found.count] = mover;
        found.count += is_new;
    }
    ss_movers_add_marked(work, frame, &found);
    ss_census_add(work, input, frame, SS_CENSUS_MAIN, &found);
    SsMovers present = {0};
    for (int i = 0; i < found.count; i++) {
        present.movers[present.count] = found.movers[i];
        present.count += !ss_mover_is_gone(work, cast, found.movers[i]);
    }
    return present;
}

static void add_subjects(SsMovers *movers, const GPtrArray *regions, SsWindow take)
{
    for (guint i = 0; regions && i < regions->len && movers->count < SS_MOST_MOVERS; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        bool is_new = region->subject && region->frame >= take.first && region->frame <= take.last;
        for (int k = 0; is_new && k < movers->count; k++) {
            is_new = ss_subject_name(movers->movers[k].subject) != ss_subject_name(region->subject);
        }
        movers->movers[movers->count] = (SsMover){region->subject, take};
        movers->count += is_new;
    }
}

SsMovers ss_movers_all(SsWork *work, const SsCast *cast, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsWindow take = ss_source_take(work, &footage, frame);
    SsMovers found = {0};
    ss_movers_add_marked(work, frame, &found);
    add_subjects(&found, cast->known, take);
    for (guint i = 0; cast->gone && i < cast->gone->len; i++) {
        add_subjects(&found, g_ptr_array_index(cast->gone, i), take);
    }
    ss_census_add(work, &footage, frame, SS_CENSUS_ALL, &found);
    return found;
}
