#include "engine/movers/thing.h"

#include "engine/movers/blobs.h"
#include "engine/networks/models.h"
#include "engine/subjects/carry.h"
#include "engine/subjects/edge.h"
#include "engine/subjects/proposals.h"

/* Of the picture's width: how far round the point the segmenter looks first. */
#define FIRST_LOOK 0.25F
/* The segmenter's largest guess at a point. */
#define WHOLE 1
/* With no motion to go by, a guess must be this good. */
#define SURE_QUALITY 0.5F
/* Of the part's travel: what travels less is the world that it has just uncovered. */
#define LEAST_TRAVEL 0.45F
/* A guess at the whole must be this good, about as good as the part, and hold this much of the part. */
#define WHOLE_QUALITY 0.6F
#define LEAST_HELD 0.7F

static bool reaches_rim(SsBounds found, SsBounds area, SsBounds picture)
{
    found = ss_bounds_within(ss_bounds_grown(found, 0.01F * ss_bounds_side(area)), picture);
    return found.left < area.left || found.top < area.top || found.right > area.right ||
           found.bottom > area.bottom;
}

/* Logits on the blob's cells, or NULL. */
static SsGrid *part_at(SsWork *work, const SsWeights *sam, int frame, SsPoint seed, const SsGrid *blob,
                       float *quality)
{
    const SsBounds picture = blob->area;
    SsBounds area = ss_crop_round(
        work, ss_bounds_grown((SsBounds){seed.x, seed.y, seed.x, seed.y}, FIRST_LOOK * picture.right), 0);
    for (int look = 0;; look++) {
        g_auto(SsProposals) proposals = {0};
        if (!ss_proposals_find(&proposals, work, sam, frame, area,
                               &(SsPrompt){.count = 1, .points = {seed}, .is_inside = {true}})) {
            return NULL;
        }
        ss_edge_keep_parts(proposals.logits[WHOLE], NULL, 0, SS_NARROW_GAP);
        if (look > 0 || !reaches_rim(ss_grid_bounds_above(proposals.logits[WHOLE], 0), area, picture)) {
            *quality = proposals.verdict.quality[WHOLE];
            return ss_grid_resampled(proposals.logits[WHOLE], 0, blob, -1);
        }
        area = picture;
    }
}

/* 1 on the part, and on what hangs together with it and travels too. */
static SsGrid *travelling_with(SsWork *work, int frame, const SsGrid *part, const SsGrid *blob)
{
    const int other =
        frame + (frame < ss_source_shot(work, ss_scene_decoded(work->scene), frame).last ? 1 : -1);
    SsGrid *cells = ss_grid_copy(blob);
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        cells->values[i] = (float)(cells->values[i] > 0 || part->values[i] > 0);
    }
    g_autoptr(SsOutline) outline = ss_outline_new(frame, ss_grid_copy(cells));
    g_autoptr(SsGrid) there = ss_carry_outline(work, outline, MAX(other, 0));
    /* Only the way back, which lies on this frame. */
    memset(ss_grid_layer(there, SS_CARRIED_TRAVEL), 0, sizeof(float) * (size_t)ss_grid_cells(there));
    g_autoptr(SsGrid) back = ss_carry_step(work, there, MAX(other, 0), frame);
    g_autoptr(SsGrid) travel = ss_grid_resampled(back, SS_CARRIED_TRAVEL, cells, 0);
    g_autoptr(GArray) own = g_array_new(FALSE, FALSE, sizeof(float));
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        g_array_append_vals(own, &travel->values[i], part->values[i] > 0);
    }
    const float least = LEAST_TRAVEL * ss_percentile((float *)own->data, own->len, 0.5);
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        cells->values[i] *= (float)(travel->values[i] > least || part->values[i] > 0);
    }
    ss_grid_blur(cells, 1.5F);
    for (int i = 0; i < ss_grid_cells(cells); i++) {
        cells->values[i] = part->values[i] > 0 ? 1 : cells->values[i] - 0.6F;
    }
    ss_edge_keep_parts(cells, part, 0, 0);
    return cells;
}

static float share_held(const SsGrid *part, const SsGrid *whole)
{
    float cells[2] = {1e-6F, 0};
    SS_EACH_CELL (part, x, y) {
        if (*ss_grid_at(part, 0, x, y) > 0) {
            cells[0]++;
            cells[1] += (float)(ss_grid_sample_or(whole, ss_grid_position(part, x, y), 0) > 0);
        }
    }
    return cells[1] / cells[0];
}

SsBounds ss_thing_at(SsWork *work, int frame, SsPoint seed, const SsGrid *blob)
{
    const SsBounds moving = ss_grid_bounds_above(blob, 0);
    const SsWeights *sam = ss_segmenter_for(work);
    float quality = 0;
    g_autoptr(SsGrid) part = sam ? part_at(work, sam, frame, seed, blob, &quality) : NULL;
    if (!part) {
        return moving;
    }
    const SsBounds own = ss_grid_bounds_above(part, 0);
    /* Sky and ground run from one side to the other. */
    if (ss_grid_area_above(part, 0) > SS_LARGEST_MOVER * ss_square(ss_bounds_side(blob->area)) ||
        ss_bounds_width(own) > 0.9F * ss_bounds_width(blob->area)) {
        return (SsBounds){0};
    }
    if (ss_bounds_are_empty(moving) || ss_bounds_are_empty(own)) {
        return quality > SURE_QUALITY ? own : (SsBounds){0};
    }
    g_autoptr(SsGrid) travelling = travelling_with(work, frame, part, blob);
    const SsBounds box = ss_bounds_united(own, ss_grid_bounds_above(travelling, 0));
    g_auto(SsProposals) proposals = {0};
    if (!ss_proposals_find(&proposals, work, sam, frame, ss_proposal_area(work, box),
                           &(SsPrompt){box, .count = 1, .points = {seed}, .is_inside = {true}})) {
        return own;
    }
    SsGrid *whole = proposals.logits[0];
    ss_edge_keep_parts(whole, part, 0, SS_NARROW_GAP);
    return proposals.verdict.quality[0] > fmaxf(WHOLE_QUALITY, quality - 0.03F) &&
                   share_held(part, whole) > LEAST_HELD
               ? ss_bounds_united(own, ss_grid_bounds_above(whole, 0))
               : own;
}
