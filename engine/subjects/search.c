#include "engine/subjects/search.h"

#include "engine/subjects/edge.h"
#include "engine/subjects/proposals.h"
#include "engine/subjects/rough_search.h"
#include "engine/subjects/strangers.h"

#define MOST_LOOKS 3
/* Of the subject's size: the widest thing that may part it, such as a tree. More lets a look-alike in. */
#define WIDEST_GAP 1.2F
/* Of the crop's side: a subject that proves smaller than this is looked at again, closer. */
#define LEAST_FILL 0.33F
/* Away from where it is expected, a guess must be this good, or it may be a look-alike. */
#define SURE_QUALITY 0.6F

/* Flow loses limbs that swing fast, and whatever comes out from behind something. That may be on any side, so
 * each gets room for all that is missing of the subject's size. */
static SsBounds likely_bounds(const SsSearch *search)
{
    const SsBounds carried = ss_grid_bounds_above(search->expected, 0);
    float usual[2] = {0};
    for (int i = 0; i < SS_RECENT_KEYS; i++) {
        const SsBounds recent = (search->recent[i] ? search->recent[i] : search->drawn)->info.bounds;
        const float side =
            fminf(0.8F * ss_bounds_side(search->drawn->info.bounds), 1.4F * ss_bounds_side(recent));
        usual[0] = fmaxf(usual[0], fmaxf(ss_bounds_width(recent),
                                         fminf(side, ss_bounds_width(search->drawn->info.bounds))));
        usual[1] = fmaxf(usual[1], fmaxf(ss_bounds_height(recent),
                                         fminf(side, ss_bounds_height(search->drawn->info.bounds))));
    }
    const float across = fmaxf(usual[0] - ss_bounds_width(carried), 0);
    const float down = fmaxf(usual[1] - ss_bounds_height(carried), 0);
    return ss_bounds_are_empty(carried) ? carried
                                        : (SsBounds){carried.left - across, carried.top - down,
                                                     carried.right + across, carried.bottom + down};
}

/* Whether the subject runs on past an edge of the area that is not the picture's. */
static bool is_cut_off(const SsWork *work, const SsGrid *logits, SsBounds found)
{
    const SsBounds wanted =
        ss_bounds_within(ss_bounds_grown(found, ss_grid_step(logits) / 2), ss_work_picture_bounds(work));
    const SsBounds area = logits->area;
    return wanted.left < area.left || wanted.top < area.top || wanted.right > area.right ||
           wanted.bottom > area.bottom;
}

/* NULL if it is not there. */
static SsGrid *look_in(SsWork *work, const SsSearch *search, int frame, SsBounds area, float *quality)
{
    const SsOutline *known[1 + SS_RECENT_KEYS] = {search->drawn};
    int count = 1;
    for (; count <= SS_RECENT_KEYS && search->recent[count - 1]; count++) {
        known[count] = search->recent[count - 1];
    }
    g_auto(SsProposals) proposals = {0};
    if (!ss_proposals_recall(&proposals, work, search->sam, frame, area, known, count)) {
        return NULL;
    }
    int best = 1;
    for (int i = 2; i < SS_SAM_MASKS; i++) {
        best = proposals.verdict.quality[i] > proposals.verdict.quality[best] ? i : best;
    }
    *quality = proposals.verdict.quality[best];
    return proposals.verdict.presence > 0 && ss_grid_area_above(proposals.logits[best], 0) > 0
               ? g_steal_pointer(&proposals.logits[best])
               : NULL;
}

/* Looks again until the crop suits what is in it. */
static SsGrid *look_round(SsWork *work, const SsSearch *search, int frame, SsBounds area, float *quality)
{
    SsGrid *logits = NULL;
    for (int look = 0; look < MOST_LOOKS; look++) {
        SsGrid *seen = look_in(work, search, frame, area, quality);
        if (!seen) {
            break;
        }
        ss_grid_replace(&logits, seen);
        ss_edge_keep_parts(logits, search->expected, 0, WIDEST_GAP);
        const SsBounds found = ss_grid_bounds_above(logits, 0);
        if (is_cut_off(work, logits, found)) {
            area = ss_proposal_area(work, ss_bounds_grown(found, 0.1F * ss_bounds_side(found)));
        } else if (look == 0 && ss_bounds_side(found) < LEAST_FILL * ss_bounds_side(area)) {
            area = ss_proposal_area(work, ss_bounds_grown(found, 0.1F * ss_bounds_side(area)));
        } else {
            break;
        }
    }
    return logits;
}

SsOutline *ss_search_frame(SsWork *work, const SsSearch *search, int frame)
{
    if (ss_outline_is_lost(&search->drawn->info)) {
        return ss_outline_new(frame, NULL);
    }
    const SsBounds likely = likely_bounds(search);
    if (!search->sam) {
        return ss_rough_search(work, search, likely, frame);
    }
    float quality = 0;
    g_autoptr(SsGrid) logits =
        ss_bounds_are_empty(likely)
            ? NULL
            : look_round(work, search, frame, ss_proposal_area(work, likely), &quality);
    if (!logits) {
        logits = look_round(work, search, frame, ss_work_picture_bounds(work), &quality);
        if (quality < SURE_QUALITY) {
            ss_grid_replace(&logits, NULL);
        }
    }
    if (logits) {
        ss_strangers_drop(work, search, frame, logits);
    }
    SsOutline *outline = logits ? ss_edge_of_proposal(work, frame, logits) : ss_outline_new(frame, NULL);
    outline->info.search = logits ? logits->area : ss_work_picture_bounds(work);
    outline->info.doubt = logits ? ss_clamp(1 - quality, 0, 1) : 1;
    return outline;
}
