#include "engine/movers/spotted.h"

#include "engine/depth/depth.h"
#include "engine/movers/blobs.h"
#include "engine/movers/census.h"
#include "engine/movers/evidence.h"
#include "engine/movers/thing.h"
#include "engine/networks/models.h"
#include "engine/subjects/follow.h"

#define MOST_TRIALS 6
/* Of the picture. */
#define SMALLEST 0.002F

static void clear_spotted(void *data)
{
    g_free(((SsSpotted *)data)->subject);
    ss_outline_free(((SsSpotted *)data)->outline);
}

static bool is_new(const GArray *all, const SsOutline *outline)
{
    const SsPoint middle = ss_grid_deepest_point(outline->coverage, 0.5F, NULL);
    bool is_covered = false;
    for (guint i = 0; i < all->len; i++) {
        is_covered |= ss_grid_sample_or(g_array_index(all, SsSpotted, i).outline->coverage, middle, 0) > 0.5F;
    }
    return !is_covered;
}

/* Without the model, the blob itself stands for its outline. */
static void try_blob(SsWork *work, int frame, const SsGrid *blob, GArray *all)
{
    const bool has_model = ss_segmenter_is_at_hand(work);
    const SsSubject *subject =
        ss_subject_in(work, frame,
                      has_model ? ss_thing_at(work, frame, ss_grid_deepest_point(blob, 0.5F, NULL), blob)
                                : ss_grid_bounds_above(blob, 0));
    g_autoptr(SsOutline) outline =
        !subject ? NULL
                 : (has_model ? ss_subject_outline_in(work, subject, (SsWindow){frame, frame}, frame)
                              : ss_outline_new(frame, ss_grid_copy(blob)));
    if (outline && !ss_outline_is_lost(&outline->info) && is_new(all, outline) &&
        ss_outline_keeps_moving(work, outline)) {
        g_array_append_vals(
            all, &(SsSpotted){ss_shape_format(subject->hints->shape), g_steal_pointer(&outline)}, 1);
    }
}

GArray *ss_spot_movers(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    g_autoptr(SsGrid) evidence = ss_evidence_on(work, &footage, frame);
    const float picture = ss_square(ss_bounds_side(evidence->area));
    GArray *all = g_array_new(FALSE, FALSE, sizeof(SsSpotted));
    g_array_set_clear_func(all, clear_spotted);
    for (int trial = 0; trial < MOST_TRIALS && ss_work_continues(work); trial++) {
        float thickest = 0;
        const SsPoint seed = ss_grid_deepest_point(evidence, SS_SURELY_MOVES, &thickest);
        if (ss_square(4 * thickest) < SMALLEST * picture) {
            break;
        }
        g_autoptr(SsGrid) blob = ss_blob_at(evidence, seed);
        const float area = ss_grid_area_above(blob, 0);
        if (area > SMALLEST * picture && area < SS_LARGEST_MOVER * picture) {
            try_blob(work, frame, blob, all);
        }
        for (int i = 0; i < ss_grid_cells(blob); i++) {
            evidence->values[i] *= 1 - blob->values[i];
        }
    }
    return all;
}
