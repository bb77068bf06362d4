#include "engine/effects/remove/sketch.h"

#include "engine/effects/remove/params.h"
#include "engine/frames/raster.h"
#include "engine/gather/inpaint.h"
#include "engine/regions/mask.h"
#include "engine/subjects/known.h"
#include "engine/subjects/matte.h"

/* Of the width. No parts are looked for, so it is wider than a removal's. */
#define MARGIN 0.009F
/* Round the hole, that patches are made in. More is finer, and slower. */
#define PIXELS 22000.0F

static SsImage *mask_so_far(SsWork *work, const SsStage *stage, int frame, bool is_kept)
{
    SsImage *mask = NULL;
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        g_autoptr(SsImage) part = NULL;
        if (region->is_kept == is_kept && region->subject) {
            g_autoptr(SsOutline) outline = ss_subject_outline_so_far(work, region->subject, frame);
            part = outline ? ss_outline_matte(work, outline, stage->input->size) : NULL;
        } else if (region->is_kept == is_kept && region->kind != SS_REGION_MOVERS &&
                   (!ss_region_needs_cameras(region) || ss_scene_cameras(work->scene))) {
            part = ss_region_draw_trimmed(work, stage->input, region, frame);
        }
        if (part) {
            ss_raster_unite(work, &mask, part, region);
        }
    }
    return mask;
}

static SsImage *invented(const SsImage *original, SsImage *hole, SsBounds bounds, guint32 seed)
{
    const SsSize size = ss_image_size(original);
    const SsBounds context =
        ss_bounds_within(ss_bounds_grown(bounds, 0.5F * ss_bounds_side(bounds)), ss_bounds_of_size(size));
    const SsSize small = ss_size_within(
        size, (int)fminf(PIXELS * (float)size.width * (float)size.height / ss_square(ss_bounds_side(context)),
                         (float)SS_MOST_PIXELS));
    const SsArea area = ss_area_scaled(ss_area_round(context, size), size, small);
    g_autoptr(SsImage) picture = ss_picture_shrunk((SsImage *)original, small);
    g_autoptr(SsImage) solid = ss_floats_resized_in(hole, small, area);
    g_autoptr(SsImage) known = ss_floats_zeroed_in(hole->device, small, area, 4);
    g_autoptr(SsImage) no_seam = ss_floats_zeroed_in(hole->device, small, area, 3);
    SS_LAUNCH_IN(hole->device, SsSeamMend, area, .original = ss_picture_of(picture), .hole = solid->plane,
                 .behind = known->plane, .seam = no_seam->plane, .patched = known->plane);
    g_autoptr(SsImage) filled = ss_inpaint(known, ss_gap_in(known), NULL, NULL, seed);
    return ss_floats_resized_in(filled, size, ss_area_round(bounds, size));
}

static SsImage *draw(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    g_autoptr(SsImage) hole = mask_so_far(work, stage, frame, false);
    if (!hole || ss_bounds_are_empty(ss_mask_bounds(hole))) {
        return ss_work_continues(work) ? ss_image_ref(original) : NULL;
    }
    g_autoptr(SsImage) kept = mask_so_far(work, stage, frame, true);
    ss_image_replace(&hole, ss_masks_united(NULL, hole, 4));
    ss_image_replace(&hole, ss_floats_dilated(hole, MARGIN * (float)hole->plane.width));
    g_autoptr(SsImage) colours = invented(original, hole, ss_mask_bounds(hole),
                                          (guint32)ss_effect_value(stage->effect, SS_BACKGROUND_FILL, 0));
    ss_image_replace(&hole, ss_mask_without(hole, kept));
    /* See-through's own parameter follows the shared ones. */
    const double opacity = stage->effect->type->regions == SS_REGIONS_FADED
                               ? ss_effect_value(stage->effect, SS_BACKGROUND_PARAMS, frame)
                               : 0;
    return ss_picture_filled(original, colours, hole, 1 - (float)opacity);
}

const SsSketcher ss_removal_sketcher = {draw, ss_stage_knows_subjects};
