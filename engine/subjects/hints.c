#include "engine/subjects/hints.h"

#include "engine/subjects/appearance.h"
#include "engine/subjects/edge.h"
#include "engine/subjects/proposals.h"

#define MARGIN 0.15F
#define SURROUNDINGS 0.25F
/* Of a side: how loosely people draw. */
#define SLACK 0.035F
#define POINTS_A_STROKE 8
/* With less, the segmenter cannot tell what the rectangle means. */
#define SURE_QUALITY 0.7F
/* Of a side: a proposal that spans less is only a part of what was meant. */
#define LEAST_SPAN 0.72F
/* Of a side: a proposal that reaches farther out of the rectangle is its backdrop. */
#define MOST_SPILL 0.1F

/* Otsu's threshold between the patches that are like the surroundings and those that are not. */
static float split_of(const SsGrid *novelty)
{
    float best = 0;
    float most = -1;
    for (int step = 1; step < 50; step++) {
        float sums[2] = {0};
        float counts[2] = {1e-3F, 1e-3F};
        for (int i = 0; i < ss_grid_cells(novelty); i++) {
            const bool is_above = novelty->values[i] > (float)step / 50;
            sums[is_above] += novelty->values[i];
            counts[is_above] += novelty->values[i] > 0 ? 1.0F : 0;
        }
        const float spread = counts[0] * counts[1] * ss_square(sums[1] / counts[1] - sums[0] / counts[0]);
        best = spread > most ? (float)step / 50 : best;
        most = fmaxf(spread, most);
    }
    return best;
}

/* Above 0 on what is in the box and nowhere round it. */
static SsGrid *standing_out(SsWork *work, int frame, SsBounds box, const SsGrid *cells)
{
    g_autoptr(SsAppearance) appearance = ss_appearance_new(work);
    g_autoptr(SsGrid) novelty =
        ss_appearance_novelty(appearance, frame, box, ss_crop_round(work, box, SURROUNDINGS));
    const float split = split_of(novelty);
    for (int i = 0; i < ss_grid_cells(novelty); i++) {
        novelty->values[i] = ss_clamp(novelty->values[i] / split - 1, -1, 1);
    }
    return ss_grid_resampled(novelty, 0, cells, -1);
}

static void unite_likest(SsGrid *logits, const SsProposals *proposals, const SsGrid *wanted)
{
    const SsGrid *best = proposals->logits[0];
    for (int i = 1; i < SS_SAM_MASKS; i++) {
        best = ss_grid_overlap(proposals->logits[i], wanted, 0) > ss_grid_overlap(best, wanted, 0)
                   ? proposals->logits[i]
                   : best;
    }
    for (int i = 0; i < ss_grid_cells(logits); i++) {
        logits->values[i] =
            fmaxf(logits->values[i] + SS_SURE_LOGIT * fminf(wanted->values[i], 0), best->values[i]);
    }
}

/* The lesser of the shares of the box's width and height that a proposal spans. */
static float span_of(const SsGrid *logits, SsBounds box)
{
    g_autoptr(SsGrid) kept = ss_grid_copy(logits);
    ss_edge_keep_parts(kept, kept, SS_SURE_LOGIT / 2, SS_NARROW_GAP);
    const SsBounds found = ss_bounds_within(ss_grid_bounds_above(kept, 0), box);
    return ss_bounds_are_empty(found) ? 0
                                      : fminf(ss_bounds_width(found) / ss_bounds_width(box),
                                              ss_bounds_height(found) / ss_bounds_height(box));
}

static bool spills(const SsGrid *logits, SsBounds box)
{
    const SsBounds found = ss_grid_bounds_above(logits, 0);
    const SsBounds limit = ss_bounds_grown(box, MOST_SPILL * ss_bounds_side(box));
    return (found.left < limit.left) + (found.top < limit.top) + (found.right > limit.right) +
               (found.bottom > limit.bottom) >
           1;
}

/* People draw loosely round the whole of what they mean. Where that is unclear, it is what stands out. */
static SsGrid *propose_in_rectangle(SsWork *work, const SsWeights *sam, int frame, SsBounds box)
{
    const SsBounds area = ss_proposal_area(work, box);
    const SsPoint slack = {SLACK * ss_bounds_width(box), SLACK * ss_bounds_height(box)};
    SsPrompt prompt = {{box.left + slack.x, box.top + slack.y, box.right - slack.x, box.bottom - slack.y}};
    g_auto(SsProposals) proposals = {0};
    if (!ss_proposals_find(&proposals, work, sam, frame, area, &prompt)) {
        return ss_edge_grid_round(work, box);
    }
    int chosen = 0;
    const float first_span = span_of(proposals.logits[0], box);
    for (int i = 1; i < SS_SAM_MASKS && first_span < LEAST_SPAN; i++) {
        const bool is_whole = span_of(proposals.logits[i], box) > fminf(LEAST_SPAN, 2 * first_span + 0.2F) &&
                              !spills(proposals.logits[i], box);
        chosen = is_whole && proposals.verdict.quality[i] >
                                 (chosen ? proposals.verdict.quality[chosen] : SURE_QUALITY)
                     ? i
                     : chosen;
    }
    g_autoptr(SsGrid) logits = g_steal_pointer(&proposals.logits[chosen]);
    if (proposals.verdict.quality[chosen] < SURE_QUALITY) {
        g_autoptr(SsGrid) novel = standing_out(work, frame, box, logits);
        float depth = 0;
        prompt =
            (SsPrompt){.count = 1, .points = {ss_grid_deepest_point(novel, 0, &depth)}, .is_inside = {true}};
        ss_edge_keep_parts(novel, NULL, 0, SS_NARROW_GAP);
        prompt.box = ss_grid_bounds_above(novel, 0);
        if (depth > 0 && ss_proposals_find(&proposals, work, sam, frame, area, &prompt)) {
            unite_likest(logits, &proposals, novel);
        }
    }
    ss_edge_keep_parts(logits, logits, SS_SURE_LOGIT / 2, SS_NARROW_GAP);
    return g_steal_pointer(&logits);
}

static SsGrid *cut_from_rectangle(SsWork *work, int frame, SsBounds box)
{
    const SsBounds area = ss_crop_round(work, box, 2 * MARGIN);
    g_autoptr(SsGrid) colours =
        ss_crop_footage(work, frame, area, ss_bounds_cells(area, SS_OUTLINE_CELLS, 1));
    SsGrid *logits = ss_grid_like(colours, 1);
    SS_EACH_CELL (logits, x, y) {
        *ss_grid_at(logits, 0, x, y) = ss_bounds_hold(box, ss_grid_position(logits, x, y)) ? 0.5F : 0;
    }
    ss_filter_grab_cut(colours->values, logits->values, logits->size.width, logits->size.height);
    const bool has_failed = ss_grid_area_above(logits, 0.5F) < 0.05F * ss_square(ss_bounds_side(box));
    SS_EACH_CELL (logits, x, y) {
        const bool is_inside = has_failed ? ss_bounds_hold(box, ss_grid_position(logits, x, y))
                                          : *ss_grid_at(logits, 0, x, y) > 0;
        *ss_grid_at(logits, 0, x, y) = is_inside ? SS_SURE_LOGIT : -SS_SURE_LOGIT;
    }
    ss_grid_blur(logits, 1);
    ss_edge_keep_parts(logits, NULL, 0, SS_NARROW_GAP);
    return logits;
}

typedef struct {
    const SsMark *marks;
    int count;
} Stroke;

static float distance_to_stroke(Stroke stroke, SsPoint point)
{
    float nearest = G_MAXFLOAT;
    for (int i = 0; i < stroke.count; i++) {
        const SsMark from = stroke.marks[MAX(i - 1, 0)];
        const SsPoint way = {stroke.marks[i].x - from.x, stroke.marks[i].y - from.y};
        const float share = ss_clamp(((point.x - from.x) * way.x + (point.y - from.y) * way.y) /
                                         (way.x * way.x + way.y * way.y + 1e-6F),
                                     0, 1);
        nearest = fminf(nearest,
                        ss_point_distance(point, (SsPoint){from.x + share * way.x, from.y + share * way.y}));
    }
    return nearest;
}

/* A click means the thing under it. No proposal counts that would swamp the subject or take most of it. */
static SsGrid *part_under(SsWork *work, const SsWeights *sam, int frame, Stroke stroke, const SsGrid *logits)
{
    SsPrompt prompt = {.count = MIN(stroke.count, POINTS_A_STROKE)};
    for (int i = 0; i < prompt.count; i++) {
        const SsMark mark = stroke.marks[(2 * i + 1) * stroke.count / (2 * prompt.count)];
        prompt.points[i] = (SsPoint){mark.x, mark.y};
        prompt.is_inside[i] = true;
    }
    g_auto(SsProposals) proposals = {0};
    if (!ss_proposals_find(&proposals, work, sam, frame, logits->area, &prompt)) {
        return NULL;
    }
    const bool adds = stroke.marks->radius > 0;
    const float whole = ss_grid_area_above(logits, 0);
    const float most =
        adds ? fmaxf(1.5F * whole, 0.25F * ss_square(ss_bounds_side(logits->area))) : 0.6F * whole;
    int best = -1;
    for (int i = 1; i < SS_SAM_MASKS; i++) {
        ss_grid_replace(&proposals.logits[i],
                        ss_grid_resampled(proposals.logits[i], 0, logits, -SS_SURE_LOGIT));
        int changed = 0;
        for (int cell = 0; cell < ss_grid_cells(logits); cell++) {
            changed += proposals.logits[i]->values[cell] > 0 && (logits->values[cell] > 0) != adds;
        }
        if ((float)changed * ss_square(ss_grid_step(logits)) < most &&
            proposals.verdict.quality[i] > (best < 0 ? 0.6F : proposals.verdict.quality[best])) {
            best = i;
        }
    }
    return best < 0 ? NULL : g_steal_pointer(&proposals.logits[best]);
}

/* `part` may be NULL. `sure` is the value for what is certainly inside, and `level` for the edge. */
static void paint(SsGrid *grid, Stroke stroke, const SsGrid *part, float level, float sure)
{
    const float radius = stroke.marks->radius;
    SS_EACH_CELL (grid, x, y) {
        const float under =
            (fabsf(radius) - distance_to_stroke(stroke, ss_grid_position(grid, x, y))) / ss_grid_step(grid);
        const float change =
            ss_clamp(part ? fmaxf(under, *ss_grid_at(part, 0, x, y) / 2 + 0.25F) : under, -1, 1) *
            (sure - level);
        float *value = ss_grid_at(grid, 0, x, y);
        *value = radius > 0 ? fmaxf(*value, level + change) : fminf(*value, level - change);
    }
}

static Stroke next_stroke(const SsShape *shape, guint number, Stroke before)
{
    return (Stroke){number ? before.marks + before.count
                           : (const SsMark *)shape->marks->data + shape->corners,
                    g_array_index(shape->strokes, int, number)};
}

static SsOutline *corrected(SsWork *work, const SsWeights *sam, const SsHint *hint, const SsOutline *before)
{
    const SsBounds drawn = ss_bounds_grown(ss_hint_bounds(hint), 1);
    const float usual = ss_outline_is_lost(&before->info) ? ss_bounds_side(ss_work_picture_bounds(work)) / 2
                                                          : ss_bounds_side(before->info.bounds);
    const SsBounds area = ss_crop_round(
        work, ss_bounds_united(before->info.bounds, ss_bounds_grown(drawn, 0.4F * usual)), MARGIN);
    g_autoptr(SsGrid) logits = ss_grid_new(ss_bounds_cells(area, 2 * SS_OUTLINE_CELLS, 1), 1, area);
    SS_EACH_CELL (logits, x, y) {
        *ss_grid_at(logits, 0, x, y) =
            (2 * ss_grid_sample_or(before->coverage, ss_grid_position(logits, x, y), 0) - 1) * SS_SURE_LOGIT;
    }
    Stroke stroke = {0};
    for (guint i = 0; i < hint->shape->strokes->len; i++) {
        stroke = next_stroke(hint->shape, i, stroke);
        g_autoptr(SsGrid) part = sam ? part_under(work, sam, hint->frame, stroke, logits) : NULL;
        paint(logits, stroke, part, 0, SS_SURE_LOGIT);
    }
    g_autoptr(SsOutline) found = ss_edge_finish(work, hint->frame, logits);
    /* What was painted stays, whatever its colour. */
    for (guint i = 0; i < hint->shape->strokes->len; i++) {
        stroke = next_stroke(hint->shape, i, stroke);
        paint(found->coverage, stroke, NULL, 0.5F, 1);
    }
    return ss_outline_new(hint->frame, g_steal_pointer(&found->coverage));
}

SsOutline *ss_hint_outline(SsWork *work, const SsWeights *sam, const SsHint *hint, const SsOutline *before)
{
    g_autoptr(SsOutline) drawn = NULL;
    SsBounds search = before ? before->info.bounds : (SsBounds){0};
    if (!before) {
        const SsMark *corners = (const SsMark *)hint->shape->marks->data;
        const SsBounds box = ss_bounds_within(
            (SsBounds){corners[0].x, corners[0].y, corners[1].x, corners[1].y}, ss_work_picture_bounds(work));
        g_autoptr(SsGrid) logits = sam ? propose_in_rectangle(work, sam, hint->frame, box)
                                       : cut_from_rectangle(work, hint->frame, box);
        drawn = (sam ? ss_edge_of_proposal : ss_edge_finish)(work, hint->frame, logits);
        search = box;
    }
    SsOutline *outline = hint->shape->strokes->len > 0 ? corrected(work, sam, hint, before ? before : drawn)
                                                       : g_steal_pointer(&drawn);
    outline->info.search = ss_proposal_area(work, ss_bounds_united(search, outline->info.bounds));
    return outline;
}
