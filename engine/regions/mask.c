#include "engine/regions/mask.h"

#include "engine/depth/sweep.h"
#include "engine/frames/provenance.h"
#include "engine/frames/raster.h"
#include "engine/regions/box_fit.h"
#include "engine/regions/shape_tracking.h"
#include "engine/subjects/matte.h"

/* Depth is no finer than this. */
#define BOX_PIXELS 240000
/* In a depth map's pixels: how far a mask may reach beyond where it lands at that size. */
#define LANDING_MARGIN 2.0F

/* The request's `user` is a mask, whose area is wanted. */
static SsImage *make_drawn_depth(SsWork *work, SsRequest request)
{
    const SsArea area = ((const SsImage *)request.user)->plane.area;
    g_autoptr(SsImage) depth = ss_source_pixel_depth_in(work, request.source, request.frame, area);
    return depth ? ss_floats_resized_in(depth, request.source->size, area) : NULL;
}

/* In an area that the caller has found; `drawn` is on the region's own frame. */
static SsImage *carry_through_scene(SsWork *work, const SsSource *input, const SsImage *drawn, int from,
                                    int frame, SsArea area)
{
    g_autoptr(SsImage) drawn_depth = ss_cached_image(
        work, make_drawn_depth,
        (SsRequest){input, from, .key = ss_hash_bytes(0, &drawn->plane.area, sizeof(SsArea)), .user = drawn});
    g_autoptr(SsImage) depth = ss_source_pixel_depth_in(work, input, frame, area);
    if (!depth) {
        return NULL;
    }
    SsImage *mask = ss_floats_in(work->device, input->size, area, 1);

    SS_LAUNCH_IN(work->device, SsMaskThroughScene, area, .drawn = drawn->plane,
                 .drawn_depth = drawn_depth->plane, .depth = depth->plane, .mask = mask->plane,
                 .views = ss_source_views(work, input, input->size, frame, from));
    return mask;
}

/* A look at the depth map's own size tells in which area the shape lands. */
static SsImage *mask_through_scene(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    const SsSource small = ss_source_shrunk(input, SS_SWEEP_PIXELS);
    g_autoptr(SsImage) drawn =
        ss_raster_marks(work, region->shape, ss_shape_marks_at(region->shape, region->frame), input->size);
    g_autoptr(SsImage) wide = ss_floats_rescaled(drawn, small.size);
    ss_image_replace(&wide, ss_floats_dilated(wide, LANDING_MARGIN));
    g_autoptr(SsImage) landing =
        carry_through_scene(work, &small, wide, region->frame, frame, ss_area_of(small.size));
    if (!landing) {
        return NULL;
    }
    const SsBounds bounds = ss_mask_bounds(landing);
    const float scale = (float)input->size.width / (float)small.size.width;
    const SsArea area = ss_area_round(ss_bounds_grown((SsBounds){bounds.left * scale, bounds.top * scale,
                                                                 bounds.right * scale, bounds.bottom * scale},
                                                      LANDING_MARGIN * scale),
                                      input->size);
    g_autoptr(SsImage) mask = carry_through_scene(work, input, drawn, region->frame, frame, area);
    /* The rim of zeros. */
    g_autoptr(SsImage) rim =
        ss_floats_zeroed_in(work->device, input->size, ss_area_grown(area, 1, input->size), 1);
    return mask ? ss_masks_united(rim, mask, 1) : NULL;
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
    SS_LAUNCH_OVER(work->device, SsMaskFromBox, input->size, .depth = depth->plane, .mask = mask->plane,
                   .camera = ss_source_camera(work, input, frame), .box = *box);
    /* Specks of wrong depth leave gaps in the object, which this closes. */
    const float gap = 0.008F * (float)input->size.width;
    ss_image_replace(&mask, ss_floats_dilated(mask, gap));
    ss_image_replace(&mask, ss_floats_dilated(mask, -gap));
    return ss_mask_trimmed(mask, large->size);
}

SsImage *ss_region_draw_by_depth(const SsRegion *region, SsImage *taken, SsSize size)
{
    g_autoptr(SsImage) depth = taken;
    SsImage *mask = depth ? ss_floats_new(depth->device, size, 1) : NULL;
    if (mask) {
        SS_LAUNCH_OVER(depth->device, SsMaskFromDepth, size, .depth = depth->plane, .mask = mask->plane,
                       .nearest = region->distances[0], .farthest = region->distances[1]);
    }
    return mask;
}

SsImage *ss_region_draw_trimmed(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    if (!ss_region_needs_cameras(region)) {
        return ss_raster_region(work, region, frame, input->size);
    }
    if (region->kind == SS_REGION_DEPTH) {
        return ss_region_draw_by_depth(region, ss_source_pixel_depth(work, input, frame), input->size);
    }
    if (region->subject) {
        return ss_subject_matte(work, region->subject, frame, input->size);
    }
    if (region->frame >= 0 &&
        ss_source_solved(work, input, frame).shot != ss_source_solved(work, input, region->frame).shot) {
        return ss_mask_empty(work->device, input->size);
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

SsImage *ss_region_draw(SsWork *work, const SsSource *input, const SsRegion *region, int frame)
{
    g_autoptr(SsImage) part = ss_region_draw_trimmed(work, input, region, frame);
    return part ? ss_floats_resized(part, input->size) : NULL;
}

SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity)
{
    ss_provenance_limit(work, mask, opacity);
    const SsArea area = ss_area_within(under->plane.area, over->plane.area);
    SsImage *result = ss_picture_in(work->device, ss_image_size(under), area, under->levels);
    SS_LAUNCH_IN(work->device, SsBlendPictures, area, .under = ss_picture_of(under),
                 .over = ss_picture_of(over), .result = ss_picture_of(result), .mask = mask->plane,
                 .light_table = work->light_table->plane.data, .opacity = opacity);
    return result;
}
