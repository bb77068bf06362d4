#include "engine/subjects/search.h"

#include "engine/networks/models.h"
#include "engine/subjects/appearance.h"
#include "engine/subjects/carry.h"
#include "engine/subjects/edge.h"
#include "engine/subjects/proposals.h"

#define SEARCH_MARGIN 0.22F
#define SAM_MARGIN 0.12F
#define SAM_PATCHES 400
#define ROUGH_CELLS 12000
/* The weights of the evidence, as logits. SAM's own count once. */
#define APPEARANCE_WEIGHT 4.0F
#define STILLNESS_WEIGHT 4.0F
#define FLOW_WEIGHT 1.5F
/* Of the size it had: anything smaller is a speck that happens to look like it. */
#define LEAST_SHARE 0.015F
/* Of 255, summed from key to key: with no more than this, flow has explained a cell. */
#define SMALL_MISMATCH 10.0F
#define SURE_SCORE 0.45F

SsBounds ss_search_area(const SsWork *work, SsBounds subject)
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
    SsAppearance *appearance = ss_appearance_new(work, search->models ? search->models[SS_MODEL_DINO] : NULL);
    ss_appearance_learn(appearance, search->drawn, search->drawn->info.search, search->models ? 2 : 3);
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

/* What appearance and flow say, on cells that are finer than patches. Flow counts for more without DINO. */
static SsGrid *rough_logits(const SsSearch *search, const SsGrid *score, const SsGrid *expected)
{
    SsGrid *logits = ss_grid_new(ss_bounds_cells(score->area, ROUGH_CELLS, 1), 1, score->area);
    const float soft = (search->models ? 2.0F : 6.0F) * ss_grid_step(logits);
    const float flow_weight = search->models ? FLOW_WEIGHT : APPEARANCE_WEIGHT;
    SS_EACH_CELL (logits, x, y) {
        const SsPoint here = ss_grid_position(logits, x, y);
        *ss_grid_at(logits, 0, x, y) =
            APPEARANCE_WEIGHT * ss_clamp(ss_grid_sample(score, 0, here), -1.2F, 1.2F) +
            (expected ? flow_weight * ss_clamp(ss_grid_sample_or(expected, here, -soft) / soft,
                                               search->models ? -0.3F : -1, 1)
                      : 0);
    }
    if (expected && expected->layers == SS_CARRIED_LAYERS) {
        doubt_what_stays(logits, expected);
    }
    ss_edge_keep_parts(logits, logits, SS_SURE_LOGIT / 2);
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
    ss_edge_keep_parts(score, NULL, 0);
    const SsBounds found = ss_grid_bounds_above(score, 0);
    return ss_bounds_are_empty(found)
               ? found
               : ss_bounds_grown(found, 0.15F * ss_bounds_side(search->drawn->info.bounds));
}

/* Adds the proposal that agrees best with the rough logits. Returns NULL on failure. */
static SsGrid *sharpened(SsWork *work, const SsSearch *search, const SsGrid *rough, int frame,
                         float *agreement)
{
    const SsBounds box = ss_grid_bounds_above(rough, 0);
    g_autoptr(SsGrid) cells = ss_edge_grid_round(work, box);
    g_autoptr(SsGrid) logits = ss_grid_resampled(rough, 0, cells, -2 * SS_SURE_LOGIT);
    g_auto(SsProposals) proposals = {0};
    if (!ss_proposals_find(&proposals, work, search->models[SS_MODEL_SAM], frame,
                           ss_crop_round(work, box, SAM_MARGIN), SAM_PATCHES, &(SsPrompt){box}, cells)) {
        return NULL;
    }
    int best = 0;
    *agreement = 0;
    for (int i = 0; i < SS_SAM_MASKS; i++) {
        const float overlap = ss_grid_overlap(proposals.logits[i], logits, 0);
        best = overlap > *agreement ? i : best;
        *agreement = fmaxf(overlap, *agreement);
    }
    const float trust = ss_ease(*agreement, 0.2F, 0.6F);
    for (int i = 0; i < ss_grid_cells(logits); i++) {
        logits->values[i] = 0.7F * logits->values[i] + trust * ss_clamp(proposals.logits[best]->values[i],
                                                                        -SS_SURE_LOGIT, SS_SURE_LOGIT);
    }
    ss_edge_keep_parts(logits, rough, 0);
    return g_steal_pointer(&logits);
}

static bool is_a_speck(const SsSearch *search, const SsGrid *logits)
{
    return ss_grid_area_above(logits, 0) <=
           LEAST_SHARE * ss_grid_area_above(latest_of(search)->coverage, 0.5F);
}

/* Whether the subject runs on past an edge of the area that is not the picture's. */
static bool is_cut_off(SsWork *work, const SsGrid *logits)
{
    const SsBounds wanted = ss_bounds_within(
        ss_bounds_grown(ss_grid_bounds_above(logits, 1), ss_grid_step(logits)), ss_work_picture_bounds(work));
    return !ss_bounds_hold(logits->area, (SsPoint){wanted.left, wanted.top}) ||
           !ss_bounds_hold(logits->area, (SsPoint){wanted.right, wanted.bottom});
}

/* NULL if it is not there. `peak` gets the best patch's score. */
static SsGrid *look_near(SsWork *work, const SsSearch *search, SsAppearance *appearance, int frame,
                         SsBounds bounds, const SsGrid *expected, float *peak)
{
    g_autoptr(SsGrid) logits = NULL;
    for (int attempt = 0; attempt < 2 && !ss_bounds_are_empty(bounds); attempt++) {
        g_autoptr(SsGrid) score = ss_appearance_score(appearance, frame, ss_search_area(work, bounds));
        ss_grid_replace(&logits, rough_logits(search, score, expected));
        *peak = peak_of(score);
        if (*peak < (expected ? 0 : SURE_SCORE) || is_a_speck(search, logits)) {
            return NULL;
        }
        bounds = search->models && is_cut_off(work, logits)
                     ? ss_crop_round(work, ss_grid_bounds_above(logits, 0), 0.1F)
                     : (SsBounds){0};
    }
    return g_steal_pointer(&logits);
}

/* Flow loses limbs that swing fast, so there must be room for the subject's whole size. */
static SsBounds likely_bounds(const SsSearch *search)
{
    const SsBounds carried = ss_grid_bounds_above(search->expected, 0);
    const SsBounds latest = latest_of(search)->info.bounds;
    const float side = 0.8F * ss_bounds_side(search->drawn->info.bounds);
    const float across = fmaxf(fmaxf(ss_bounds_width(latest), fminf(side, 1.4F * ss_bounds_side(latest))) -
                                   ss_bounds_width(carried),
                               0) /
                         2;
    const float down = fmaxf(fmaxf(ss_bounds_height(latest), fminf(side, 1.4F * ss_bounds_side(latest))) -
                                 ss_bounds_height(carried),
                             0) /
                       2;
    return ss_bounds_are_empty(carried) ? carried
                                        : (SsBounds){carried.left - across, carried.top - down,
                                                     carried.right + across, carried.bottom + down};
}

SsOutline *ss_search_frame(SsWork *work, const SsSearch *search, int frame)
{
    if (ss_outline_is_lost(&search->drawn->info)) {
        return ss_outline_new(frame, NULL);
    }
    g_autoptr(SsAppearance) appearance = learn(work, search);
    float peak = 0;
    g_autoptr(SsGrid) rough =
        look_near(work, search, appearance, frame, likely_bounds(search), search->expected, &peak);
    if (!rough) {
        rough = look_near(work, search, appearance, frame, look_everywhere(work, search, appearance, frame),
                          NULL, &peak);
    }
    float agreement = 1;
    g_autoptr(SsGrid) logits =
        rough && search->models ? sharpened(work, search, rough, frame, &agreement) : NULL;
    SsOutline *outline =
        rough ? ss_edge_finish(work, frame, logits ? logits : rough) : ss_outline_new(frame, NULL);
    outline->info.search = rough ? rough->area : ss_work_picture_bounds(work);
    outline->info.doubt =
        rough ? 1 - fminf(ss_ease(agreement, 0.2F, 0.7F), ss_ease(peak, 0, 2 * SURE_SCORE)) : 1;
    return outline;
}
