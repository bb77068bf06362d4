#include "engine/frames/raster.h"

/* Of 255. Lossy codecs leave ripples round a white shape; lossless labels may be as dark as 1. */
#define LOSSY_BLACK 24.0F
#define LOSSLESS_BLACK 0.4F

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
    SS_LAUNCH_OVER(work->device, SsMaskFromPicture, info->size, .picture = ss_picture_of(picture),
                   .mask = mask->plane,
                   .black = info->colour.rgb && !info->is_jpeg ? LOSSLESS_BLACK : LOSSY_BLACK);
    /* Black paint on a clear layer is held by its alpha alone. */
    if (info->colour.alpha && ss_floats_mean(mask, 0) <= 0) {
        SS_LAUNCH_OVER(work->device, SsMaskFromPicture, info->size, .picture = ss_picture_of(picture),
                       .mask = mask->plane, .black = LOSSY_BLACK, .by_alpha = true);
        if (ss_floats_mean(mask, 0) >= 1) {
            SS_LAUNCH_OVER(work->device, SsFill, info->size, .plane = mask->plane, .value = 0);
        }
    }
    return ss_mask_trimmed(mask, size);
}

SsImage *ss_raster_marks(SsWork *work, const SsShape *shape, SsMark *taken, SsSize size)
{
    g_autofree SsMark *marks = taken;
    const SsSize clip = ss_scene_info(work->scene)->size;
    ss_marks_refit(marks, shape->count, (SsBounds){0, 0, (float)clip.width, (float)clip.height},
                   (SsBounds){0, 0, (float)size.width, (float)size.height});
    const SsArea area = ss_area_round(ss_bounds_grown(ss_shape_bounds(shape, marks), 3), size);
    SsImage *mask = ss_floats_in(work->device, size, area, 1);
    SS_LAUNCH_IN(work->device, SsMaskFromPolygon, area, .mask = mask->plane,
                 .polygon = ss_shape_outline(shape, marks));
    const SsMark *mark = marks + shape->corners;
    for (guint i = 0; i < shape->strokes->len; i++) {
        SsMaskStroke stroke = {.mask = mask->plane,
                               .path = {.corners = g_array_index(shape->strokes, int, i)},
                               .radius = mark->radius};
        for (ptrdiff_t point = 0; point < stroke.path.corners; point++, mark++) {
            stroke.path.xy[2 * point] = mark->x;
            stroke.path.xy[2 * point + 1] = mark->y;
        }
        if (stroke.radius != 0) {
            ss_device_launch(work->device, SS_KERNEL_ID_SsMaskStroke, &stroke, area);
        }
    }
    return mask;
}

SsImage *ss_raster_region(SsWork *work, const SsRegion *region, int frame, SsSize size)
{
    return region->kind == SS_REGION_MASK
               ? mask_from_files(work, region, frame, size)
               : ss_raster_marks(work, region->shape, ss_shape_marks_at(region->shape, frame), size);
}

void ss_raster_unite(SsWork *work, SsImage **mask, SsImage *part, const SsRegion *region)
{
    const float scale = (float)part->plane.width / (float)ss_scene_info(work->scene)->size.width;
    g_autoptr(SsImage) shaped = ss_floats_dilated(part, (float)region->grow * scale);
    if (region->feather > 0) {
        ss_image_replace(&shaped, ss_floats_blurred(shaped, (float)region->feather * scale / 2.5F));
    }
    /* A blur's rounding would leave the inside just short of 1. */
    const float gain = 1.0001F;
    if (region->inverted) {
        ss_image_replace(&shaped, ss_masks_united(NULL, shaped, gain));
        ss_image_replace(&shaped, ss_floats_resized(shaped, ss_image_size(shaped)));
        ss_image_replace(&shaped, ss_mask_inverted(shaped));
    }
    ss_image_replace(mask, ss_masks_united(*mask, shaped, region->inverted ? 1 : gain));
}
