#include "engine/regions/mask.h"

#include "engine/frames/provenance.h"
#include "engine/frames/raster.h"
#include "engine/regions/box_fit.h"
#include "engine/regions/shape_tracking.h"
#include "engine/subjects/matte.h"

/* Depth is no finer than this. */
#define BOX_PIXELS 240000

static SsImage *mask_through_scene(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    g_autoptr(SsImage) drawn =
        ss_raster_marks(work, region->shape, ss_shape_marks_at(region->shape, region->frame), input->size);
    g_autoptr(SsImage) drawn_depth = ss_source_pixel_depth(work, input, region->frame);
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, input, frame);
    SsImage *mask = depth ? ss_floats_new(work->device, input->size, 1) : NULL;
    if (mask) {
        SS_LAUNCH_OVER(work->device, SsMaskThroughScene, input->size, drawn->plane, drawn_depth->plane,
                       depth->plane, mask->plane,
                       ss_source_views(work, input, input->size, frame, region->frame));
    }
    return mask;
}

static SsImage *mask_from_box(SsWork *work, const SsSource *large, const SsBox *box, int frame)
{
    const SsSource small = ss_source_shrunk(large, BOX_PIXELS);
    const SsSource *input = small.size.width < large->size.width ? &small : large;
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, input, frame);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) mask = ss_floats_new(work->device, input->size, 1);
    SS_LAUNCH_OVER(work->device, SsMaskFromBox, input->size, depth->plane, mask->plane,
                   ss_source_camera(work, input, frame), *box);
    /* Specks of wrong depth leave gaps in the object, which this closes. */
    const float gap = 0.008F * (float)input->size.width;
    ss_image_replace(&mask, ss_floats_dilated(mask, gap));
    ss_image_replace(&mask, ss_floats_dilated(mask, -gap));
    return ss_floats_resized(mask, large->size);
}

SsImage *ss_region_draw(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    if (!ss_region_needs_cameras(region)) {
        return ss_raster_region(work, region, frame, input->size);
    }
    if (region->frame >= 0 &&
        ss_source_solved(work, input, frame).shot != ss_source_solved(work, input, region->frame).shot) {
        return ss_floats_filled(work->device, input->size, 1, 0);
    }
    if (region->subject) {
        return ss_subject_matte(work, region->subject, frame, input->size);
    }
    if (region->kind != SS_REGION_SHAPE) {
        SsBox box;
        return ss_region_box(work, region, &box) ? mask_from_box(work, input, &box, frame) : NULL;
    }
    return region->carry == SS_CARRY_SCENE
               ? mask_through_scene(work, input, region, frame)
               : ss_raster_marks(work, region->shape,
                                 ss_shape_follow(work, region->shape, region->frame, frame), input->size);
}

typedef struct {
    const SsSource *input;
    const GPtrArray *regions;
    int frame;
} Request;

static SsImage *make_mask(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    g_autoptr(SsImage) mask = ss_floats_filled(work->device, given->input->size, 1, 0);
    for (guint i = 0; i < given->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(given->regions, i);
        g_autoptr(SsImage) part =
            ss_work_continues(work) ? ss_region_draw(work, given->input, region, given->frame) : NULL;
        if (!part) {
            return NULL;
        }
        ss_raster_unite(work, mask, part, region);
    }
    return g_steal_pointer(&mask);
}

SsImage *ss_regions_mask(SsWork *work, const SsSource *input, const GPtrArray *regions, int frame)
{
    return ss_cached_image(work, make_mask,
                           (SsRequest){.frame = frame,
                                       .key = ss_regions_hash(regions, input->key),
                                       .user = &(Request){input, regions, frame}});
}

SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity)
{
    ss_provenance_limit(work, mask, opacity);
    SsImage *result = ss_picture_like(under);
    SS_LAUNCH_OVER(work->device, SsBlendPictures, result->plane, ss_picture_of(under), ss_picture_of(over),
                   ss_picture_of(result), mask->plane, work->light_table->plane.data, opacity);
    return result;
}
