#include "engine/subjects/rough_search.h"

#include "engine/subjects/appearance.h"
#include "engine/subjects/carry.h"
#include "engine/subjects/edge.h"

#define SEARCH_MARGIN 0.22F
#define ROUGH_CELLS 12000
/* The weights of the evidence, as logits.  */
#define APPEARANCE_WEIGHT 4.0F
#define STILLNESS_WEIGHT 4.0F
#define FLOW_WEIGHT 4.0F
/* Of the size it had: anything smaller is a speck that happens to look like it. */
#define LEAST_SHARE 0.015F
/* Of 255, summed from key to key: with no more than this, flow has explained a cell. */
#define SMALL_MISMATCH 10.0F
#define SURE_SCORE 0.45F

static SsBounds area_round(const SsWork *work, SsBounds subject)
{
    return ss_bounds_are_empty(subject) ? ss_work_picture_bounds(work)
                                        : ss_crop_round(work, subject, SEARCH_MARGIN);
}

static const SsOutline *latest_of(const SsSearch *search)
{
    return search->recent[0] ? search->recent[0] : search->drawn;
}

static SsAppearance *learn(SsWork *work, const SsSearch *search)
{
    SsAppearance *appearance = ss_appearance_new(work);
    ss_appearance_learn(appearance, search->drawn, search->drawn->info.search, 3);
    for (int i = 0; i < SS_RECENT_KEYS && search->recent[i]; i++) {
        ss_appearance_learn(appearance, search->recent[i], search->recent[i]->info.search, 1);
    }
    return appearance;
}

/* While the subject moves, whatever keeps still with the background is unlikely to be part of it. */
static void doubt_what_stays(SsGrid *logits, const SsGrid *carried)
{
    const float travel = ss_carried_travel(carried);
    const float weight = STILLNESS_WEIGHT * ss_ease(travel / ss_grid_step(logits), 1.5F, 4);
    SS_EACH_CELL (logits, x, y) {
        const SsPoint here = ss_grid_position(logits, x, y);
        if (weight > 0 && ss_bounds_hold(carried->area, here)) {
            *ss_grid_at(logits, 0, x, y) -=
                weight *
                (1 - ss_ease(ss_grid_sample(carried, SS_CARRIED_TRAVEL, here) / travel, 0.08F, 0.3F)) *
                (1 - ss_ease(ss_grid_sample(carried, SS_CARRIED_MISMATCH, here), SMALL_MISMATCH,
                             2 * SMALL_MISMATCH));
        }
    }
}

/* What appearance and flow say, on cells that are finer than patches.  */
static SsGrid *rough_logits(const SsGrid *score, const SsGrid *expected)
{
    SsGrid *logits = ss_grid_new(ss_bounds_cells(score->area, ROUGH_CELLS, 1), 1, score->area);
    const float soft = 6 * ss_grid_step(logits);

    SS_EACH_CELL (logits, x, y) {
        const SsPoint here = ss_grid_position(logits, x, y);
        *ss_grid_at(logits, 0, x, y) =
            APPEARANCE_WEIGHT * ss_clamp(ss_grid_sample(score, 0, here), -1.2F, 1.2F) +
            (expected ? FLOW_WEIGHT * ss_clamp(ss_grid_sample_or(expected, here, -soft) / soft, -1, 1) : 0);
    }
    if (expected && expected->layers == SS_CARRIED_LAYERS) {
        doubt_what_stays(logits, expected);
    }
    ss_edge_keep_parts(logits, logits, SS_SURE_LOGIT / 2, SS_NARROW_GAP);
    return logits;
}

static float peak_of(const SsGrid *score)
{
    float peak = -1;
    for (int i = 0; i < ss_grid_cells(score); i++) {
        peak = fmaxf(peak, score->values[i]);
    }
    return peak;
}

/* Everything else that was in the picture is a counter-example, which is what keeps look-alikes out. */
static SsBounds look_everywhere(SsWork *work, const SsSearch *search, SsAppearance *appearance, int frame)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    ss_appearance_learn(appearance, search->drawn, picture, 2);
    ss_appearance_learn(appearance, latest_of(search), picture, 2);
    g_autoptr(SsGrid) score = ss_appearance_score(appearance, frame, picture);
    for (int i = 0; i < ss_grid_cells(score); i++) {
        score->values[i] += 0.2F;
    }
    ss_edge_keep_parts(score, NULL, 0, SS_NARROW_GAP);
    const SsBounds found = ss_grid_bounds_above(score, 0);
    return ss_bounds_are_empty(found)
               ? found
               : ss_bounds_grown(found, 0.15F * ss_bounds_side(search->drawn->info.bounds));
}

static bool is_a_speck(const SsSearch *search, const SsGrid *logits)
{
    return ss_grid_area_above(logits, 0) <=
           LEAST_SHARE * ss_grid_area_above(latest_of(search)->coverage, 0.5F);
}

/* NULL if it is not there. `peak` gets the best patch's score. */
static SsGrid *look_near(SsWork *work, const SsSearch *search, SsAppearance *appearance, int frame,
                         SsBounds bounds, const SsGrid *expected, float *peak)
{
    if (ss_bounds_are_empty(bounds)) {
        return NULL;
    }
    g_autoptr(SsGrid) score = ss_appearance_score(appearance, frame, area_round(work, bounds));
    g_autoptr(SsGrid) logits = rough_logits(score, expected);
    *peak = peak_of(score);
    return *peak < (expected ? 0 : SURE_SCORE) || is_a_speck(search, logits) ? NULL
                                                                             : g_steal_pointer(&logits);
}

SsOutline *ss_rough_search(SsWork *work, const SsSearch *search, SsBounds likely, int frame)
{
    g_autoptr(SsAppearance) appearance = learn(work, search);
    float peak = 0;
    g_autoptr(SsGrid) logits = look_near(work, search, appearance, frame, likely, search->expected, &peak);
    if (!logits) {
        logits = look_near(work, search, appearance, frame, look_everywhere(work, search, appearance, frame),
                           NULL, &peak);
    }
    SsOutline *outline = logits ? ss_edge_finish(work, frame, logits) : ss_outline_new(frame, NULL);
    outline->info.search = logits ? logits->area : ss_work_picture_bounds(work);
    outline->info.doubt = logits ? 1 - ss_ease(peak, 0, 2 * SURE_SCORE) : 1;
    return outline;
}
