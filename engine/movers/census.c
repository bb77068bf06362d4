#include "engine/movers/census.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"
#include "engine/frames/relay.h"
#include "engine/movers/blobs.h"
#include "engine/movers/evidence.h"
#include "engine/movers/thing.h"
#include "engine/networks/models.h"
#include "engine/subjects/carry.h"
#include "engine/subjects/follow.h"

/* In frames. The main movers are followed a little way into the next stretch, so that a lens does not jump.
 */
#define STRETCH 64
#define OVERLAP 16
/* More surveys catch those who pass quickly, and each costs as much as a few frames of an effect. */
#define SURVEY_INTERVAL 12
#define MOST_MAIN 4
/* Blobs on one frame that may prove to be nothing, such as waves, before the rest are passed over. */
#define MOST_FAILURES 3
/* Of the picture. */
#define SMALLEST_MAIN 0.004F
#define SMALLEST 0.0008F
/* In a known mover's widths: how far off another may be and still be reached by its removal. */
#define NEAR 0.8F
/* In its own widths, between two keys: with less, it sways or ripples, and stays a part of the world. */
#define LEAST_TRAVEL 0.04F
/* Of a known mover's width: the evidence of it spreads this far past its outline. */
#define FRINGE 0.06F
/* Of a known mover's area: anything smaller that touches it is its own. */
#define LEAST_COMPANION 0.35F
/* Of a new mover's outline: so much must move. */
#define LEAST_MOVING 0.4F

typedef struct {
    const SsSource *input;
    SsCensus census;
    SsWindow stretch;
    int known; /* of the movers: the first ones, which it started with */
    SsMovers movers;
} Census;

/* One frame, while it is surveyed. */
typedef struct {
    int frame;
    SsGrid *evidence;    /* that is not yet accounted for */
    GPtrArray *outlines; /* of the movers, in their order */
} Survey;

static SsBounds grown_by_widths(SsBounds bounds, float widths)
{
    return ss_bounds_are_empty(bounds) ? bounds : ss_bounds_grown(bounds, widths * ss_bounds_side(bounds));
}

static bool meet(SsBounds a, SsBounds b)
{
    return !ss_bounds_are_empty(ss_bounds_within(a, b));
}

static void account_for(SsWork *work, Survey *survey, SsMover mover)
{
    SsOutline *outline = ss_subject_outline_in(work, mover.subject, mover.span, survey->frame);
    outline = outline ? outline : ss_outline_new(survey->frame, NULL);
    g_ptr_array_add(survey->outlines, outline);
    g_autoptr(SsGrid) covered = ss_grid_resampled(outline->coverage, 0, survey->evidence, 0);
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(covered, 0.3F);
    const float fringe = 1.5F + FRINGE * ss_bounds_side(outline->info.bounds) / ss_grid_step(distance);
    for (int i = 0; i < ss_grid_cells(distance); i++) {
        survey->evidence->values[i] *= (float)(distance->values[i] < -fringe);
    }
}

static Survey survey_of(SsWork *work, const Census *census, int frame)
{
    Survey survey = {frame, ss_evidence_on(work, census->input, frame),
                     g_ptr_array_new_with_free_func((GDestroyNotify)ss_outline_free)};
    for (int i = 0; i < census->movers.count; i++) {
        account_for(work, &survey, census->movers.movers[i]);
    }
    return survey;
}

static void clear_survey(Survey *survey)
{
    g_free(survey->evidence);
    g_ptr_array_unref(survey->outlines);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Survey, clear_survey)

/* Where a known one is soon, or was just now, counts too, as its background is sampled there. */
static bool is_near_known(SsWork *work, const Census *census, int frame, SsBounds bounds)
{
    bool is_near = false;
    for (const SsMover *mover = census->movers.movers; mover < census->movers.movers + census->known;
         mover++) {
        for (int step = -1; step <= 1; step++) {
            g_autoptr(SsOutline) outline = ss_subject_outline_in(
                work, mover->subject, mover->span,
                CLAMP(frame + step * 2 * SS_KEY_INTERVAL, census->stretch.first, census->stretch.last));
            is_near |= outline && meet(grown_by_widths(outline->info.bounds, step ? NEAR / 4 : NEAR), bounds);
        }
    }
    return is_near;
}

/* A small thing that touches a mover is a part of it. A flat one at its feet is its shadow or its wake. */
static bool belongs_to_any(const Survey *survey, SsBounds bounds, float area)
{
    bool belongs = false;
    for (guint i = 0; i < survey->outlines->len; i++) {
        const SsOutline *owner = g_ptr_array_index(survey->outlines, i);
        const SsBounds body = owner->info.bounds;
        SsBounds ground = grown_by_widths(body, 0.3F);
        ground.bottom += ss_bounds_height(body);
        belongs |= meet(grown_by_widths(body, 2 * FRINGE), bounds) &&
                   area < LEAST_COMPANION * ss_grid_area_above(owner->coverage, 0.5F);
        belongs |= meet(ground, bounds) && bounds.top > ss_mix(body.top, body.bottom, 0.5F) &&
                   ss_bounds_width(bounds) > 1.5F * ss_bounds_height(bounds);
    }
    return belongs;
}

/* It looks on both sides of its frame, as a thing that passes over a patch of scenery drags the flow along on
 * one. */
bool ss_outline_keeps_moving(SsWork *work, const SsOutline *outline)
{
    const int frame = outline->info.frame;
    const SsWindow shot = ss_source_shot(work, ss_scene_decoded(work->scene), frame);
    bool moves = true;
    for (int step = -1; step <= 1 && moves; step += 2) {
        g_autoptr(SsGrid) carried = frame + step >= shot.first && frame + step <= shot.last
                                        ? ss_carry_outline(work, outline, frame + step)
                                        : NULL;
        moves = !carried || ss_carried_travel(carried) >
                                LEAST_TRAVEL / SS_KEY_INTERVAL / 2 * ss_bounds_side(outline->info.bounds);
    }
    return moves;
}

static float share_moving(const SsOutline *outline, const SsGrid *evidence)
{
    float cells[2] = {1e-6F, 0};
    SS_EACH_CELL (outline->coverage, x, y) {
        if (*ss_grid_at(outline->coverage, 0, x, y) > 0.5F) {
            cells[0]++;
            cells[1] +=
                (float)(ss_grid_sample(evidence, 0, ss_grid_position(outline->coverage, x, y)) > SS_MAY_MOVE);
        }
    }
    return cells[1] / cells[0];
}

/* A patch of scenery that others have passed over shows no evidence a little later. */
static bool moves_later_too(SsWork *work, const Census *census, const SsSubject *subject)
{
    const int frame = subject->hints->frame;
    const int inwards = 2 * frame > census->stretch.first + census->stretch.last ? -1 : 1;
    for (int side = 1; side >= -1; side -= 2) {
        const int other =
            CLAMP(frame + side * inwards * 2 * SS_KEY_INTERVAL, census->stretch.first, census->stretch.last);
        g_autoptr(SsOutline) outline = ss_subject_outline_in(work, subject, census->stretch, other);
        if (outline && !ss_outline_is_lost(&outline->info)) {
            g_auto(Survey) survey = survey_of(work, census, other);
            return outline->info.doubt <= SS_DOUBTFUL &&
                   share_moving(outline, survey.evidence) > LEAST_MOVING;
        }
    }
    return false;
}

/* Evidence also lies where a mover has been, and a segmenter will outline any patch of scenery. */
static bool is_new_mover(SsWork *work, const Survey *survey, const SsSubject *subject)
{
    g_autoptr(SsOutline) outline =
        ss_subject_outline_in(work, subject, (SsWindow){survey->frame, survey->frame}, survey->frame);
    if (!outline) {
        return false;
    }
    const float area = ss_grid_area_above(outline->coverage, 0.5F);
    return share_moving(outline, survey->evidence) > LEAST_MOVING &&
           !belongs_to_any(survey, outline->info.bounds, area) && ss_outline_keeps_moving(work, outline);
}

/* The first key on which it is lost or no longer matters, or else the stretch's end. */
static int follow_to_end(SsWork *work, const Census *census, const SsSubject *subject, int direction)
{
    const int end = direction > 0 ? census->stretch.last : census->stretch.first;
    for (int frame = subject->hints->frame + direction * SS_KEY_INTERVAL; (end - frame) * direction > 0;
         frame += direction * SS_KEY_INTERVAL) {
        g_autoptr(SsOutline) outline = ss_subject_outline_in(work, subject, census->stretch, frame);
        if (!outline || ss_outline_is_lost(&outline->info) ||
            (census->census == SS_CENSUS_NEAR && !is_near_known(work, census, frame, outline->info.bounds))) {
            return frame;
        }
    }
    return end;
}

static bool travels(SsWork *work, const Census *census, int frame, const SsGrid *blob)
{
    g_autoptr(SsOutline) outline = ss_outline_new(frame, ss_grid_copy(blob));
    const int other = frame + SS_KEY_INTERVAL <= census->stretch.last
                          ? frame + SS_KEY_INTERVAL
                          : MAX(frame - SS_KEY_INTERVAL, census->stretch.first);
    g_autoptr(SsGrid) carried = ss_carry_outline(work, outline, other);
    return ss_carried_travel(carried) > LEAST_TRAVEL * ss_bounds_side(outline->info.bounds);
}

static bool try_blob(SsWork *work, Census *census, Survey *survey, SsPoint seed, const SsGrid *blob)
{
    SsMover mover = {ss_subject_in(work, survey->frame, ss_thing_at(work, survey->frame, seed, blob))};
    const bool is_main = census->census == SS_CENSUS_MAIN;
    /* The first main one is taken on trust, as a lens must have something to go by. */
    if (!mover.subject ||
        ((!is_main || census->movers.count > 0) &&
         !(is_new_mover(work, survey, mover.subject) && moves_later_too(work, census, mover.subject)))) {
        return false;
    }
    const int reach = (census->stretch.last - census->stretch.first) / 2 + OVERLAP;
    mover.span = is_main ? ss_source_window(work, census->input, survey->frame, reach, reach)
                         : (SsWindow){follow_to_end(work, census, mover.subject, -1),
                                      follow_to_end(work, census, mover.subject, 1)};
    census->movers.movers[census->movers.count++] = mover;
    account_for(work, survey, mover);
    return true;
}

/* The thickest blobs first. Thin ones are parallax that the depth has missed. */
static void survey_frame(SsWork *work, Census *census, int frame)
{
    g_auto(Survey) survey = survey_of(work, census, frame);
    SsGrid *evidence = survey.evidence;
    const bool is_main = census->census == SS_CENSUS_MAIN;
    const int most = is_main ? MIN(census->known + MOST_MAIN, SS_MOST_MOVERS) : SS_MOST_MOVERS;
    const float picture = ss_square(ss_bounds_side(evidence->area));
    const float least = (is_main ? SMALLEST_MAIN : SMALLEST) * picture;
    for (int failures = 0;
         failures < MOST_FAILURES && census->movers.count < most && ss_work_continues(work);) {
        float thickest = 0;
        const SsPoint seed = ss_grid_deepest_point(evidence, SS_SURELY_MOVES, &thickest);
        if (ss_square(3 * thickest) < least) {
            break;
        }
        g_autoptr(SsGrid) blob = ss_blob_at(evidence, seed);
        const SsBounds bounds = ss_grid_bounds_above(blob, 0);
        const float area = ss_grid_area_above(blob, 0);
        const bool is_wanted =
            area > least && area < SS_LARGEST_MOVER * picture && !belongs_to_any(&survey, bounds, area) &&
            (census->census != SS_CENSUS_NEAR || is_near_known(work, census, frame, bounds));
        const bool is_found = is_wanted && (is_main || travels(work, census, frame, blob)) &&
                              try_blob(work, census, &survey, seed, blob);
        failures += is_wanted && !is_found;
        /* What is left of a blob may be a companion. */
        const bool is_done = !is_found || is_main || ss_grid_sample(evidence, 0, seed) > 0;
        for (int i = 0; is_done && i < ss_grid_cells(blob); i++) {
            evidence->values[i] *= 1 - blob->values[i];
        }
    }
}

static SsRecord *make_finds(SsWork *work, SsRequest request, SsRelayStep *step G_GNUC_UNUSED)
{
    g_autofree Census *census = g_memdup2(request.user, sizeof(Census));
    const SsWindow stretch = census->stretch;
    const int middle = (stretch.first + stretch.last + 1) / 2;
    survey_frame(work, census, middle);
    /* The outermost surveys lie near the ends, where people come and go. */
    const int reach = MAX(middle - stretch.first - 2, 0);
    const int steps = census->census == SS_CENSUS_MAIN ? 0 : ss_divide_up(reach, SURVEY_INTERVAL);
    for (int i = 1; i <= steps; i++) {
        const int way = reach * i / steps / SS_KEY_INTERVAL * SS_KEY_INTERVAL;
        survey_frame(work, census, middle - way);
        survey_frame(work, census, middle + way);
    }
    SsFinds finds = {request.key, .beside_count = census->known,
                     .count = census->movers.count - census->known};
    for (int i = 0; i < census->movers.count; i++) {
        const SsMover mover = census->movers.movers[i];
        g_autofree char *text = ss_shape_format(mover.subject->hints->shape);
        if (i < census->known) {
            finds.beside[i] = ss_subject_name(mover.subject);
        } else {
            SsFoundMover *found = &finds.movers[i - census->known];
            *found = (SsFoundMover){.first = mover.span.first, .last = mover.span.last};
            g_strlcpy(found->subject, text, sizeof found->subject);
        }
    }
    return SS_RECORD_OF(finds);
}

static SsParents no_parents(SsWork *work G_GNUC_UNUSED, SsRequest request G_GNUC_UNUSED)
{
    return (SsParents){0};
}

/* Only the footage's, as the key of an effect's output does not tell what its files hold. */
static SsShelf in_archive(SsWork *work, SsRequest request)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    SsShelf shelf = {request.source->key == footage.key && ss_segmenter_is_at_hand(work)
                         ? ss_scene_archive(work->scene)->of_solve
                         : NULL};
    g_snprintf(shelf.name, sizeof shelf.name, "census-%06d-%016" G_GINT64_MODIFIER "x", request.frame,
               ss_hash_bytes(footage.key, &request.key, sizeof request.key));
    return shelf;
}

SsWindow ss_census_stretch(SsWork *work, const SsSource *input, int frame)
{
    const SsWindow shot = ss_source_shot(work, input, frame);
    const gint64 length = shot.last - shot.first + 1;
    const gint64 stretches = MAX((length + STRETCH / 2) / STRETCH, 1);
    const gint64 own = (frame - shot.first) * stretches / length;
    return (SsWindow){shot.first + (int)((own * length + stretches - 1) / stretches),
                      shot.first + (int)(((own + 1) * length - 1) / stretches)};
}

void ss_census_add(SsWork *work, const SsSource *input, int frame, SsCensus census, SsMovers *movers)
{
    static const SsRelay censuses = {no_parents, make_finds, in_archive};
    const Census begun = {input, census, ss_census_stretch(work, input, frame), movers->count, *movers};
    guint64 key = ss_hash_bytes(ss_hash_text(census, ss_scene_archive(work->scene)->footage_hash),
                                &begun.stretch, sizeof begun.stretch);
    for (const SsMover *mover = movers->movers; mover < movers->movers + movers->count; mover++) {
        key = ss_hash_bytes(key + ss_subject_name(mover->subject), &mover->span, sizeof mover->span);
    }
    SsFound *saved = census == SS_CENSUS_MAIN ? NULL : ss_scene_given(work->scene)->found;
    SsFinds finds = {0};
    if (!(saved && ss_found_get(saved, key, &finds)) &&
        SS_RECORD_TAKE(ss_relayed(work, &censuses,
                                  (SsRequest){input, begun.stretch.first, .key = key, .user = &begun,
                                              .keeping = SS_KEEP_ON_DISK}),
                       finds) &&
        saved && ss_segmenter_is_at_hand(work)) {
        ss_found_add(saved, &finds);
    }
    for (const SsFoundMover *found = finds.movers;
         found < finds.movers + finds.count && movers->count < SS_MOST_MOVERS; found++) {
        const SsMover mover = {ss_scene_subject(work->scene, found->subject), {found->first, found->last}};
        /* A project's file may say anything. */
        if (mover.span.last < input->frames) {
            movers->movers[movers->count++] = mover;
        }
    }
}
