#include "engine/effects/remove/hole.h"

#include "engine/depth/sweep.h"
#include "engine/effects/remove/cast_shadow.h"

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

static SsImage *all_that_is_touched(const SsImage *mask)
{
    SsImage *touched = ss_floats_filled(mask->device, ss_image_size(mask), 1, 0);
    SS_LAUNCH_OVER(mask->device, SsMaskUnite, mask->plane, touched->plane, mask->plane, 1000, false);
    return touched;
}

static SsImage *make_matte(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, request.frame);
    g_autoptr(SsImage) shadow = mask ? ss_cast_shadow(work, stage, request.frame) : NULL;
    g_autoptr(SsImage) grown = mask ? ss_floats_dilated(mask, margin_of(stage)) : NULL;
    if (!shadow) {
        return g_steal_pointer(&grown);
    }
    SsImage *matte = ss_floats_new(work->device, stage->output.size, 1);
    SS_LAUNCH_OVER(work->device, SsStretch, matte->plane, shadow->plane, matte->plane);
    SS_LAUNCH_OVER(work->device, SsMaskUnite, matte->plane, matte->plane, grown->plane, 1, false);
    return matte;
}

SsImage *ss_hole_matte(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_matte, (SsRequest){&stage->output, frame});
}

SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) matte = ss_hole_matte(work, stage, frame);
    return matte ? all_that_is_touched(matte) : NULL;
}

static SsImage *make_soft(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    g_autoptr(SsImage) hole = ss_hole(work, stage, request.frame);
    SsImage *soft = hole ? ss_floats_blurred(hole, 1.0F) : NULL;
    if (soft) {
        SS_LAUNCH_OVER(work->device, SsMaskUnite, soft->plane, soft->plane, hole->plane, 1, false);
    }
    return soft;
}

SsImage *ss_hole_soft(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_soft, (SsRequest){&stage->output, frame});
}

static SsImage *make_small(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, request.frame);
    if (!mask) {
        return NULL;
    }
    g_autoptr(SsImage) small = ss_floats_resized(mask, ss_size_within(stage->output.size, SS_SWEEP_PIXELS));
    ss_image_replace(&small, all_that_is_touched(small));
    return ss_floats_dilated(small, margin_of(stage) * (float)small->plane.width / (float)mask->plane.width);
}

SsImage *ss_hole_small(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_small, (SsRequest){&stage->output, frame});
}
