#include "engine/subjects/matte.h"

#include "engine/frames/crop.h"
#include "engine/frames/decoded.h"
#include "engine/subjects/follow.h"

/* In cells, each side of the edge. */
#define LEAST_BAND 1.5F
#define WIDEST_BAND 5.0F
/* Of a frame's motion: half the smear of a shutter that is open half the time. */
#define SMEAR 0.25F

static void put_side(SsGrid *trimap, int layer, const SsGrid *colours, const SsGrid *distance, float from,
                     float sign)
{
    g_autoptr(SsGrid) weights = ss_grid_like(distance, 1);
    for (int i = 0; i < ss_grid_cells(weights); i++) {
        /* Thin parts have no cell beyond the band, and still need a colour. */
        const float depth = sign * distance->values[i];
        weights->values[i] = depth > from ? 1 : (depth > 0 ? 0.03F * depth : 0);
    }
    g_autoptr(SsGrid) mean = ss_grid_weighted_mean(colours, weights, 1.5F);
    memcpy(ss_grid_layer(trimap, layer), mean->values, 3 * sizeof(float) * (size_t)ss_grid_cells(mean));
}

static SsImage *trimap_of(SsWork *work, const SsOutline *outline)
{
    const SsGrid *coverage = outline->coverage;
    const float band = fminf(LEAST_BAND + SMEAR * outline->info.speed / ss_grid_step(coverage), WIDEST_BAND);
    g_autoptr(SsGrid) colours = ss_crop_footage(work, outline->info.frame, coverage->area, coverage->size);
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(coverage, 0.5F);
    g_autoptr(SsGrid) trimap = ss_grid_like(coverage, SS_TRIMAP_LAYERS);
    for (int i = 0; i < ss_grid_cells(coverage); i++) {
        ss_grid_layer(trimap, SS_TRIMAP_COVERAGE)[i] = coverage->values[i];
        ss_grid_layer(trimap, SS_TRIMAP_FREEDOM)[i] =
            1 - ss_ease(fabsf(distance->values[i]), 0.3F * band, band + 1);
    }
    put_side(trimap, SS_TRIMAP_FRONT, colours, distance, 0.6F * band, 1);
    put_side(trimap, SS_TRIMAP_BACK, colours, distance, band, -1);
    return ss_grid_to_image(trimap, work->device);
}

SsImage *ss_outline_matte(SsWork *work, const SsOutline *outline, SsSize size)
{
    if (ss_outline_is_lost(&outline->info)) {
        return ss_mask_empty(work->device, size);
    }
    const SsSource *decoded = ss_scene_decoded(work->scene);
    const SsSize drawn =
        size.width < decoded->size.width && size.height < decoded->size.height ? size : decoded->size;
    const SsBounds area = outline->coverage->area;
    const SsArea held =
        ss_area_scaled(ss_area_round(ss_bounds_grown(area, 2), decoded->size), decoded->size, drawn);
    const SsSource small = ss_source_resized(decoded, drawn);
    g_autoptr(SsImage) picture = ss_source_picture_in(
        work, drawn.width < decoded->size.width ? &small : decoded, outline->info.frame, held);
    if (!picture) {
        return NULL;
    }
    const float across = (float)drawn.width / (float)decoded->size.width;
    const float down = (float)drawn.height / (float)decoded->size.height;
    g_autoptr(SsImage) trimap = trimap_of(work, outline);
    g_autoptr(SsImage) matte = ss_floats_in(work->device, drawn, held, 1);
    SS_LAUNCH_IN(work->device, SsMatteFromTrimap, held, .picture = ss_picture_of(picture),
                 .trimap = trimap->plane, .matte = matte->plane, .left = area.left * across,
                 .top = area.top * down,
                 .cells_x = (float)trimap->plane.width / (ss_bounds_width(area) * across),
                 .cells_y = (float)trimap->plane.height / (ss_bounds_height(area) * down));
    return ss_floats_rescaled(matte, size);
}

SsImage *ss_subject_matte(SsWork *work, const SsSubject *subject, int frame, SsSize size)
{
    g_autoptr(SsOutline) outline = ss_subject_outline(work, subject, frame);
    return outline ? ss_outline_matte(work, outline, size) : NULL;
}
