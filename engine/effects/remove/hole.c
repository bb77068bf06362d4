#include "engine/effects/remove/hole.h"

#include "engine/depth/sweep.h"
#include "engine/effects/remove/cast_shadow.h"

/* Of the width. A wider ring hides the seam better, and costs more warping. */
#define SEAM_RING 0.008F

static float margin_of(const SsStage *stage)
{
    float times = 1;
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        times = fmaxf(times, region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT
                                 ? 3
                                 : (region->subject ? 2.0F : 1));
    }
    return (float)ss_effect_value(stage->effect, SS_BACKGROUND_MARGIN, 0) * times *
           (float)stage->output.size.width / 100;
}

float ss_hole_ring(const SsStage *stage)
{
    return fmaxf(SEAM_RING * (float)stage->output.size.width, 4);
}

static SsImage *all_that_is_touched(const SsImage *mask)
{
    return ss_masks_united(NULL, mask, 1000);
}

static SsRecord *make_hole(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const SsSize size = stage->output.size;
    g_autoptr(SsImage) mask = ss_stage_mask_trimmed(work, stage, request.frame);
    if (!mask) {
        return NULL;
    }
    ss_image_replace(&mask, ss_floats_dilated(mask, margin_of(stage)));
    g_autoptr(SsImage) shadow = ss_cast_shadow(work, stage, request.frame);
    if (shadow && !ss_bounds_are_empty(ss_mask_bounds(shadow))) {
        ss_image_replace(&shadow, ss_mask_trimmed(shadow, size));
        ss_image_replace(&mask, ss_masks_united(mask, shadow, 1));
    }
    const SsArea area = ss_area_round(ss_bounds_grown(ss_mask_bounds(mask), ss_hole_ring(stage) + 2), size);
    SsRecord *hole = ss_record_of_image(ss_floats_resized_in(mask, size, area));
    hole->images[SS_HOLE_SOLID] = all_that_is_touched(hole->images[SS_HOLE_MATTE]);
    g_autoptr(SsImage) soft = ss_floats_blurred(hole->images[SS_HOLE_SOLID], 1);
    ss_image_replace(&soft, ss_floats_resized_in(soft, size, area));
    hole->images[SS_HOLE_SOFT] = ss_masks_united(soft, hole->images[SS_HOLE_SOLID], 1);
    return hole;
}

SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame, int kind)
{
    g_autoptr(SsRecord) hole = ss_cached(work, make_hole, (SsRequest){&stage->output, frame});
    return hole ? ss_image_ref(hole->images[kind]) : NULL;
}

static SsImage *make_small(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    g_autoptr(SsImage) mask = ss_stage_mask_trimmed(work, stage, request.frame);
    if (!mask) {
        return NULL;
    }
    g_autoptr(SsImage) small = ss_floats_rescaled(mask, ss_size_within(stage->output.size, SS_SWEEP_PIXELS));
    ss_image_replace(&small, all_that_is_touched(small));
    return ss_floats_dilated(small, margin_of(stage) * (float)small->plane.width / (float)mask->plane.width);
}

SsImage *ss_hole_small(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_small, (SsRequest){&stage->output, frame});
}
