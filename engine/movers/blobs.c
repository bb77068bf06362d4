#include "engine/movers/blobs.h"

#include "engine/movers/evidence.h"
#include "engine/networks/models.h"
#include "engine/subjects/proposals.h"

/* Of the width: gaps this narrow in the evidence are closed. */
#define GAP 0.006F
#define CELLS 60000
/* The least overlap of a thing with its blob. */
#define LEAST_LIKENESS 0.3F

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

SsGrid *ss_evidence_on(SsWork *work, const SsSource *input, int frame)
{
    g_autoptr(SsImage) evidence = ss_cached_image(work, make_evidence, (SsRequest){input, frame});
    return evidence ? ss_grid_from_image(evidence, ss_work_picture_bounds(work))
                    : ss_grid_new((SsSize){1, 1}, 1, ss_work_picture_bounds(work));
}

float ss_share_moving(SsWork *work, const SsSource *input, int frame, SsBounds area)
{
    g_autoptr(SsGrid) evidence = ss_evidence_on(work, input, frame);
    g_autoptr(SsGrid) cells = ss_grid_new((SsSize){24, 24}, 1, area);
    g_autoptr(SsGrid) within = ss_grid_resampled(evidence, 0, cells, 0);
    return ss_grid_area_above(within, SS_SURELY_MOVES) / ss_square(ss_bounds_side(area));
}

SsGrid *ss_blob_at(const SsGrid *evidence, SsPoint point)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(evidence));
    ss_filter_label_parts(evidence->values, labels, evidence->size.width, evidence->size.height, SS_MAY_MOVE);
    int label = 0;
    float nearest = 5 * GAP * ss_bounds_width(evidence->area);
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

SsBounds ss_thing_at(SsWork *work, int frame, SsPoint seed, const SsGrid *blob)
{
    const SsBounds moving = ss_grid_bounds_above(blob, 0);
    const SsWeights *sam = ss_segmenter_for(work);
    const bool has_blob = !ss_bounds_are_empty(moving);
    const SsBounds area =
        has_blob ? ss_crop_round(
                       work,
                       ss_bounds_united(moving, ss_bounds_grown((SsBounds){seed.x, seed.y, seed.x, seed.y},
                                                                0.08F * ss_bounds_width(blob->area))),
                       0.4F)
                 : blob->area;
    g_auto(SsProposals) proposals = {0};
    if (!sam || !ss_proposals_find(&proposals, work, sam, frame, area,
                                   &(SsPrompt){.count = 1, .points = {seed}, .is_inside = {true}})) {
        return moving;
    }
    SsBounds best = {0};
    float highest = has_blob ? LEAST_LIKENESS : 0;
    for (int i = 0; i < SS_SAM_MASKS; i++) {
        ss_grid_replace(&proposals.logits[i], ss_grid_resampled(proposals.logits[i], 0, blob, -1));
        const SsBounds bounds = ss_grid_bounds_above(proposals.logits[i], 0.5F);
        const float share =
            ss_grid_area_above(proposals.logits[i], 0) / ss_square(ss_bounds_side(blob->area));
        const float score = has_blob ? ss_grid_overlap(proposals.logits[i], blob, 0)
                                     : (proposals.verdict.quality[i] > 0.7F ? share : 0);
        /* Sky and ground run from one side to the other. */
        if (score > highest && share < SS_LARGEST_MOVER &&
            ss_bounds_width(bounds) < 0.9F * ss_bounds_width(blob->area)) {
            highest = score;
            best = bounds;
        }
    }
    /* A part of a mover, such as a rider's horse, is widened to whatever else moves above it. */
    return ss_bounds_height(moving) > 0 && ss_bounds_height(moving) < 1.6F * ss_bounds_height(best)
               ? (SsBounds){best.left, fminf(best.top, moving.top), best.right, best.bottom}
               : best;
}

const SsSubject *ss_subject_in(SsWork *work, int frame, SsBounds thing)
{
    const SsBounds box = ss_crop_round(work, thing, 0.03F);
    g_autofree char *text = g_strdup_printf("%d:%d,%d,%d,%d", frame, (int)box.left, (int)box.top,
                                            (int)ss_bounds_width(box), (int)ss_bounds_height(box));
    return ss_bounds_are_empty(thing) ? NULL : ss_scene_subject(work->scene, text);
}
