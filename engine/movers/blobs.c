#include "engine/movers/blobs.h"

#include "engine/frames/crop.h"
#include "engine/movers/evidence.h"

/* Of the width: gaps this narrow in the evidence are closed. */
#define GAP 0.006F
#define CELLS 60000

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

const SsSubject *ss_subject_in(SsWork *work, int frame, SsBounds thing)
{
    const SsBounds box = ss_crop_round(work, thing, 0.03F);
    g_autofree char *text = g_strdup_printf("%d:%d,%d,%d,%d", frame, (int)box.left, (int)box.top,
                                            (int)ss_bounds_width(box), (int)ss_bounds_height(box));
    return ss_bounds_are_empty(thing) ? NULL : ss_scene_subject(work->scene, text);
}
