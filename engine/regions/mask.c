#include "engine/regions/mask.h"

#include "engine/gather/ledger.h"
#include "engine/regions/bars.h"
#include "engine/regions/fit.h"
#include "engine/regions/follow.h"

/* Of 255. Lossy codecs leave ripples round a white shape; lossless labels may be as dark as 1. */
#define LOSSY_BLACK 24.0F
#define LOSSLESS_BLACK 0.4F
/* Depth is no finer than this. */
#define BOX_PIXELS 240000
/* Of the width: half a tracker's window. */
#define DISTRUST_MARGIN 0.008F

static SsImage *mask_from_files(SsWork *work, const SsRegion *region, int frame, SsSize size)
{
    if (!region->files) {
        ss_fail(&work->error, _("The mask “%s” could not be opened; delete it and add it again."),
                region->text);
        return NULL;
    }
    const SsClipInfo *info = ss_clip_info(*region->files);
    g_autoptr(SsImage) picture = ss_clip_get_picture(*region->files, MIN(frame, info->frames - 1),
                                                     work->light_table, work->job->cancel, &work->error);
    if (!picture) {
        return NULL;
    }
    g_autoptr(SsImage) mask = ss_floats_new(work->device, info->size, 1);
    SS_LAUNCH_OVER(work->device, SsMaskFromPicture, info->size, ss_picture_of(picture), mask->plane,
                   info->colour.rgb && !info->is_jpeg ? LOSSLESS_BLACK : LOSSY_BLACK);
    return ss_floats_resized(mask, size);
}

/* Takes the marks over. */
static SsImage *mask_from_marks(SsWork *work, const SsShape *shape, SsMark *taken, SsSize size)
{
    g_autofree SsMark *marks = taken;
    const SsSize clip = ss_scene_info(work->scene)->size;
    ss_marks_refit(marks, shape->count, (SsBounds){0, 0, (float)clip.width, (float)clip.height},
                   (SsBounds){0, 0, (float)size.width, (float)size.height});
    SsImage *mask = ss_floats_new(work->device, size, 1);
    SS_LAUNCH_OVER(work->device, SsMaskFromPolygon, size, mask->plane, ss_shape_outline(shape, marks));
    const SsMark *mark = marks + shape->corners;
    for (guint i = 0; i < shape->strokes->len; i++) {
        SsMaskStroke stroke = {mask->plane, {.corners = g_array_index(shape->strokes, int, i)}, mark->radius};
        for (ptrdiff_t point = 0; point < stroke.path.corners; point++, mark++) {
            stroke.path.xy[2 * point] = mark->x;
            stroke.path.xy[2 * point + 1] = mark->y;
        }
        if (stroke.radius != 0) {
            ss_device_launch(work->device, SS_KERNEL_ID_SsMaskStroke, &stroke, size.width, size.height);
        }
    }
    return mask;
}

static SsImage *mask_through_scene(SsWork *work, const SsStage *input, const SsRegion *region, int frame)
{
    g_autoptr(SsImage) drawn =
        mask_from_marks(work, region->shape, ss_shape_marks_at(region->shape, region->frame), input->size);
    g_autoptr(SsImage) drawn_depth = ss_stage_pixel_depth(work, input, region->frame);
    g_autoptr(SsImage) depth = ss_stage_pixel_depth(work, input, frame);
    SsImage *mask = depth ? ss_floats_new(work->device, input->size, 1) : NULL;
    if (mask) {
        SS_LAUNCH_OVER(work->device, SsMaskThroughScene, input->size, drawn->plane, drawn_depth->plane,
                       depth->plane, mask->plane, ss_stage_views(work, input->size, frame, region->frame));
    }
    return mask;
}

static SsImage *mask_from_box(SsWork *work, const SsStage *large, const SsBox *box, int frame)
{
    const SsStage small = ss_stage_shrunk(large, BOX_PIXELS);
    const SsStage *input = small.size.width < large->size.width ? &small : large;
    g_autoptr(SsImage) depth = ss_stage_pixel_depth(work, input, frame);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) mask = ss_floats_new(work->device, input->size, 1);
    SS_LAUNCH_OVER(work->device, SsMaskFromBox, input->size, depth->plane, mask->plane,
                   ss_stage_camera(work, input, frame), *box);
    /* Specks of wrong depth leave gaps in the object, which this closes. */
    const float gap = 0.008F * (float)input->size.width;
    ss_image_replace(&mask, ss_floats_dilated(mask, gap));
    ss_image_replace(&mask, ss_floats_dilated(mask, -gap));
    return ss_floats_resized(mask, large->size);
}

SsImage *ss_region_draw(SsWork *work, const SsStage *input, const SsRegion *region, int frame)
{
    if (region->kind == SS_REGION_MASK) {
        return mask_from_files(work, region, frame, input->size);
    }
    if (!ss_region_needs_cameras(region)) {
        return mask_from_marks(work, region->shape, ss_shape_marks_at(region->shape, frame), input->size);
    }
    if (region->frame >= 0 &&
        ss_work_solved(work, frame)->shot != ss_work_solved(work, region->frame)->shot) {
        return ss_floats_filled(work->device, input->size, 1, 0);
    }
    if (region->kind != SS_REGION_SHAPE) {
        SsBox box;
        return ss_region_box(work, region, &box) ? mask_from_box(work, input, &box, frame) : NULL;
    }
    return region->carry == SS_CARRY_SCENE
               ? mask_through_scene(work, input, region, frame)
               : mask_from_marks(work, region->shape,
                                 ss_shape_follow(work, region->shape, region->frame, frame), input->size);
}

static SsImage *unite_regions(SsWork *work, const SsStage *input, const GPtrArray *regions, int frame)
{
    const float scale = (float)input->size.width / (float)ss_scene_info(work->scene)->size.width;
    g_autoptr(SsImage) mask = ss_floats_filled(work->device, input->size, 1, 0);
    for (guint i = 0; i < regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(regions, i);
        g_autoptr(SsImage) part = ss_work_continues(work) ? ss_region_draw(work, input, region, frame) : NULL;
        if (!part) {
            return NULL;
        }
        ss_image_replace(&part, ss_floats_dilated(part, (float)region->grow * scale));
        if (region->feather > 0) {
            ss_image_replace(&part, ss_floats_blurred(part, (float)region->feather * scale / 2.5F));
        }
        /* A blur's rounding would leave the inside just short of 1. */
        SS_LAUNCH_OVER(work->device, SsMaskUnite, input->size, mask->plane, part->plane, 1.0001F,
                       region->inverted);
    }
    return g_steal_pointer(&mask);
}

static SsImage *make_mask(SsWork *work, const SsStage *stage, int frame, int unused G_GNUC_UNUSED)
{
    return unite_regions(work, stage->input, stage->effect->regions, frame);
}

SsImage *ss_stage_mask(SsWork *work, const SsStage *stage, int frame)
{
    const SsStage keyed = ss_stage_keyed_by_regions(stage);
    return ss_stage_cached(work, &keyed, make_mask, frame, 0);
}

SsImage *ss_distrusted_pixels(SsWork *work, int frame, SsSize size)
{
    const GPtrArray *regions = ss_scene_distrusted(work->scene);
    g_autoptr(SsImage) mask = regions ? unite_regions(work, &(SsStage){.size = size}, regions, frame) : NULL;
    ss_image_replace(&mask, ss_bars_added(work, &(SsStage){.size = size}, frame, mask));
    return mask ? ss_floats_dilated(mask, DISTRUST_MARGIN * (float)size.width) : NULL;
}

SsImage *ss_mask_inverted(const SsImage *mask)
{
    SsImage *inverted = ss_floats_filled(mask->device, ss_image_size(mask), 1, 0);
    SS_LAUNCH_OVER(mask->device, SsMaskUnite, mask->plane, inverted->plane, mask->plane, 1, true);
    return inverted;
}

SsImage *ss_pictures_blended(SsWork *work, const SsImage *under, const SsImage *over, const SsImage *mask,
                             float opacity)
{
    ss_ledger_limit(work, mask, opacity);
    SsImage *result = ss_picture_like(under);
    SS_LAUNCH_OVER(work->device, SsBlendPictures, result->plane, ss_picture_of(under), ss_picture_of(over),
                   ss_picture_of(result), mask->plane, work->light_table->plane.data, opacity);
    return result;
}
