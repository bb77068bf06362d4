#include "engine/movers/find.h"

#include "engine/movers/evidence.h"
#include "engine/networks/models.h"
#include "engine/subjects/follow.h"
#include "engine/subjects/proposals.h"

/* Movers are looked for on one frame in so many, and followed a little way into the next stretch. */
#define STRETCH 64
#define OVERLAP 16
#define MOST_A_STRETCH 4
/* Of the picture. */
#define SMALLEST 0.004F
#define LARGEST 0.5F
/* Of the width: gaps this narrow in the evidence are closed. */
#define GAP 0.01F
#define PATCHES 620
#define CELLS 30000

typedef struct {
    SsPoint seed; /* well inside it */
    SsBounds box; /* empty for none */
} Find;

static SsImage *make_evidence(SsWork *work, SsRequest request)
{
    const SsSource small = ss_source_shrunk(request.source, SS_EVIDENCE_PIXELS);
    g_autoptr(SsImage) evidence = ss_motion_evidence(work, &small, request.frame, NULL);
    if (!evidence) {
        return NULL;
    }
    ss_image_replace(&evidence, ss_floats_resized(evidence, ss_size_within(small.size, CELLS)));
    const float gap = GAP * (float)evidence->plane.width;
    ss_image_replace(&evidence, ss_floats_dilated(evidence, gap));
    return ss_floats_dilated(evidence, -gap);
}

static SsGrid *evidence_of(SsWork *work, const SsSource *input, int frame)
{
    g_autoptr(SsImage) evidence = ss_cached_image(work, make_evidence, (SsRequest){input, frame});
    return evidence ? ss_grid_from_image(evidence, ss_work_picture_bounds(work))
                    : ss_grid_new((SsSize){1, 1}, 1, ss_work_picture_bounds(work));
}

float ss_share_moving(SsWork *work, const SsSource *input, int frame, SsBounds area)
{
    g_autoptr(SsGrid) evidence = evidence_of(work, input, frame);
    g_autoptr(SsGrid) cells = ss_grid_new((SsSize){24, 24}, 1, area);
    g_autoptr(SsGrid) within = ss_grid_resampled(evidence, 0, cells, 0);
    return ss_grid_area_above(within, SS_SURELY_MOVES) / ss_square(ss_bounds_side(area));
}

/* 1 on the connected evidence that holds the point. */
static SsGrid *blob_at(const SsGrid *evidence, SsPoint point)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(evidence));
    ss_filter_label_parts(evidence->values, labels, evidence->size.width, evidence->size.height, SS_MAY_MOVE);
    int label = 0;
    float nearest = 3 * GAP * ss_bounds_width(evidence->area);
    SS_EACH_CELL (evidence, x, y) {
        const float distance = ss_point_distance(ss_grid_position(evidence, x, y), point);
        if (*ss_grid_at(evidence, 0, x, y) > SS_SURELY_MOVES && distance < nearest) {
            nearest = distance;
            label = labels[y * evidence->size.width + x];
        }
    }
    SsGrid *blob = ss_grid_like(evidence, 1);
    for (int i = 0; label && i < ss_grid_cells(blob); i++) {
        blob->values[i] = labels[i] == label;
    }
    return blob;
}

/* SAM's idea of the thing at the seed that is most like the blob. With no blob, its largest sound idea. */
static SsBounds thing_at(SsWork *work, int frame, SsPoint seed, const SsGrid *blob)
{
    const SsBounds moving = ss_grid_bounds_above(blob, 0);
    SsWeights *const *models = ss_models_for(work);
    const bool has_blob = !ss_bounds_are_empty(moving);
    const SsBounds area =
        has_blob ? ss_crop_round(
                       work,
                       ss_bounds_united(moving, ss_bounds_grown((SsBounds){seed.x, seed.y, seed.x, seed.y},
                                                                0.08F * ss_bounds_width(blob->area))),
                       0.4F)
                 : blob->area;
    g_auto(SsProposals) proposals = {0};
    if (!models || !ss_proposals_find(&proposals, work, models[SS_MODEL_SAM], frame, area, PATCHES,
                                      &(SsPrompt){.count = 1, .points = {seed}, .is_inside = {true}}, blob)) {
        return moving;
    }
    SsBounds best = moving;
    float highest = has_blob ? 0.3F : 0;
    for (int i = 0; i < SS_SAM_MASKS; i++) {
        const SsBounds bounds = ss_grid_bounds_above(proposals.logits[i], 0.5F);
        const float share =
            ss_grid_area_above(proposals.logits[i], 0) / ss_square(ss_bounds_side(blob->area));
        const float score = has_blob ? ss_grid_overlap(proposals.logits[i], blob, 0)
                                     : (proposals.quality[i] > 0.7F ? share : 0);
        /* Sky and ground run from one side to the other. */
        if (score > highest && share < LARGEST &&
            ss_bounds_width(bounds) < 0.9F * ss_bounds_width(blob->area)) {
            highest = score;
            best = bounds;
        }
    }
    /* A part of a mover, such as a rider's horse, is widened to whatever else moves above it. */
    return has_blob && ss_bounds_height(moving) < 1.6F * ss_bounds_height(best)
               ? (SsBounds){best.left, fminf(best.top, moving.top), best.right, best.bottom}
               : best;
}

static SsMover mover_in(SsWork *work, int frame, SsBounds box, SsWindow span)
{
    if (ss_bounds_are_empty(box)) {
        return (SsMover){0};
    }
    box = ss_crop_round(work, box, 0.03F);
    g_autofree char *text = g_strdup_printf("%d:%d,%d,%d,%d", frame, (int)box.left, (int)box.top,
                                            (int)ss_bounds_width(box), (int)ss_bounds_height(box));
    return (SsMover){ss_scene_subject(work->scene, text), span};
}

typedef struct {
    const SsSource *input;
    SsPick pick;
} Request;

static SsRecord *make_picked(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    const SsPick pick = given->pick;
    const SsPoint seed = {pick.place[0], pick.place[1]};
    g_autoptr(SsGrid) evidence = evidence_of(work, given->input, pick.frame);
    g_autoptr(SsGrid) blob = blob_at(evidence, seed);
    const bool moves = ss_grid_area_above(blob, 0) > SMALLEST / 2 * ss_square(ss_bounds_side(blob->area));
    const bool is_flat = ss_source_depth_trust(work, given->input, pick.frame) < 0.5F;
    if (!moves) {
        ss_grid_replace(&blob, ss_grid_like(blob, 1));
    }
    SsBounds box = moves || is_flat ? thing_at(work, pick.frame, seed, blob) : (SsBounds){0};
    box = ss_bounds_hold(box, seed) ? box : (SsBounds){0};
    return SS_RECORD_OF(box);
}

static bool covers(SsWork *work, SsMover mover, int frame, SsPoint point)
{
    g_autoptr(SsOutline) outline = ss_subject_outline_in(work, mover.subject, mover.span, frame);
    return outline && ss_grid_sample_or(outline->coverage, point, 0) > 0.2F;
}

static void add_marked(SsWork *work, int frame, SsMovers *found)
{
    const char *marked = ss_scene_settings(work->scene)->movers;
    const SsWindow shot = ss_source_shot(work, ss_scene_decoded(work->scene), frame);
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
    add_marked(work, pick.frame, &marked);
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
    return mover_in(work, pick.frame, box, ss_source_shot(work, input, pick.frame));
}

/* The thickest blobs first. Thin ones are parallax that the depth has missed. */
static SsRecord *make_finds(SsWork *work, SsRequest request)
{
    Find finds[MOST_A_STRETCH] = {0};
    g_autoptr(SsGrid) evidence = evidence_of(work, request.source, request.frame);
    const float picture = ss_square(ss_bounds_side(evidence->area));
    for (Find *find = finds; find < finds + MOST_A_STRETCH; find++) {
        float thickest = 0;
        find->seed = ss_grid_deepest_point(evidence, SS_SURELY_MOVES, &thickest);
        if (ss_square(3 * thickest) < SMALLEST * picture) {
            break;
        }
        g_autoptr(SsGrid) blob = blob_at(evidence, find->seed);
        const float share = ss_grid_area_above(blob, 0) / picture;
        find->box = share > SMALLEST && share < LARGEST ? thing_at(work, request.frame, find->seed, blob)
                                                        : (SsBounds){0};
        for (int i = 0; i < ss_grid_cells(blob); i++) {
            evidence->values[i] *= 1 - blob->values[i];
        }
    }
    return SS_RECORD_OF(finds);
}

static void add_found(SsWork *work, const SsSource *input, int frame, SsMovers *found)
{
    const SsWindow shot = ss_source_shot(work, input, frame);
    const int length = shot.last - shot.first + 1;
    const int stretches = MAX((length + STRETCH / 2) / STRETCH, 1);
    const int middle = shot.first + (int)((2 * ((gint64)(frame - shot.first) * stretches / length) + 1) *
                                          length / ((gint64)2 * stretches));
    const int reach = length / (2 * stretches) + OVERLAP;
    Find finds[MOST_A_STRETCH] = {0};
    SS_RECORD_TAKE(ss_cached(work, make_finds, (SsRequest){input, middle, .keeping = SS_KEEP_ON_DISK}),
                   finds);
    const int known = found->count;
    for (int i = 0; i < MOST_A_STRETCH && found->count < SS_MOST_MOVERS; i++) {
        bool is_new = !ss_bounds_are_empty(finds[i].box);
        for (int k = 0; k < known && is_new; k++) {
            is_new = !covers(work, found->movers[k], middle, finds[i].seed);
        }
        if (is_new) {
            found->movers[found->count++] =
                mover_in(work, middle, finds[i].box, ss_source_window(work, input, middle, reach, reach));
        }
    }
}

SsMovers ss_movers_on(SsWork *work, const SsSource *input, const SsPicks *picks, int frame)
{
    SsMovers found = {0};
    for (int i = 0; picks && i < picks->count; i++) {
        const bool is_in_shot = ss_source_solved(work, input, picks->picks[i].frame).shot ==
                                ss_source_solved(work, input, frame).shot;
        found.movers[found.count] = is_in_shot ? ss_mover_under(work, input, picks->picks[i]) : (SsMover){0};
        found.count += found.movers[found.count].subject != NULL;
    }
    add_marked(work, frame, &found);
    add_found(work, input, frame, &found);
    return found;
}
