#include "engine/movers/find.h"

#include "engine/movers/blobs.h"
#include "engine/subjects/follow.h"

/* Of the picture: a click on less than this is on the scenery. */
#define SMALLEST 0.002F

typedef struct {
    const SsSource *input;
    SsPick pick;
} Request;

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
    box = moves && ss_bounds_are_empty(box) ? ss_grid_bounds_above(blob, 0) : box;
    box = ss_bounds_hold(box, seed) ? box : (SsBounds){0};
    return SS_RECORD_OF(box);
}

static bool covers(SsWork *work, SsMover mover, int frame, SsPoint point)
{
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, mover.subject, mover.span, frame);
    return outline && ss_grid_sample_or(outline->coverage, point, 0) > 0.2F;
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

SsMover ss_mover_under(SsWork *work, const SsSource *input, SsPick pick)
{
    SsMovers marked = {0};
    ss_movers_add_marked(work, pick.frame, &marked);
    for (int i = 0; i < marked.count; i++) {
        if (covers(work, marked.movers[i], pick.frame, (SsPoint){pick.place[0], pick.place[1]})) {
            return marked.movers[i];
        }
    }
    SsBounds box = {0};
    SS_RECORD_TAKE(ss_cached(work, make_picked,
                             (SsRequest){.key = ss_hash_bytes(input->key, &pick, sizeof pick),
                                         .user = &(Request){input, pick},
                                         .keeping = SS_KEEP_ON_DISK}),
                   box);
    return (SsMover){ss_subject_in(work, pick.frame, box), ss_source_take(work, input, pick.frame)};
}

SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsPicks *picks, int frame)
{
    SsMovers found = {0};
    for (int i = 0; picks && i < picks->count; i++) {
        const SsWindow take = ss_source_take(work, input, picks->picks[i].frame);
        found.movers[found.count] = frame >= take.first && frame <= take.last
                                        ? ss_mover_under(work, input, picks->picks[i])
                                        : (SsMover){0};
        found.count += found.movers[found.count].subject != NULL;
    }
    ss_movers_add_marked(work, frame, &found);
    ss_census_add(work, input, frame, SS_CENSUS_MAIN, &found);
    return found;
}
