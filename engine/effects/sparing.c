#include "engine/effects/sparing.h"

#include "engine/frames/letterbox.h"
#include "engine/frames/raster.h"
#include "engine/motion/fixtures.h"
#include "engine/regions/mask.h"

static bool spares_bars(const SsStage *stage)
{
    const SsEffectType *type = stage->effect->type;
    return type->regions != SS_REGIONS_SHOWN && type->regions != SS_REGIONS_HIDDEN &&
           type->part < SS_PART_FRAMING && !ss_effect_needs(stage->effect).is_data &&
           ss_sizes_are_equal(stage->output.size, stage->input->size);
}

/* What works without the cameras looks only round each pixel, and moves nothing. */
bool ss_stage_spares_fixtures(const SsStage *stage)
{
    return spares_bars(stage) && stage->effect->type->needs(stage->effect).analysis > SS_ANALYSIS_NONE &&
           !ss_stage_needs(stage).is_data;
}

/* Unites `*mask` with what this stage removes by drawn regions. A layer may pass behind a logo. */
static void add_drawn_removal(SsWork *work, const SsStage *stage, const SsSource *input, int frame,
                              SsImage **mask)
{
    for (guint i = 0; stage->effect && stage->effect->type->regions == SS_REGIONS_REMOVED &&
                      i < stage->effect->regions->len;
         i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        const bool is_drawn =
            (region->kind == SS_REGION_SHAPE || region->kind == SS_REGION_MASK) && !region->is_kept;
        g_autoptr(SsImage) part = is_drawn ? ss_region_draw(work, input, region, frame) : NULL;
        if (part) {
            ss_raster_unite(work, mask, part, region);
        }
    }
}

static SsImage *spared_fixtures(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) fixtures =
        ss_stage_spares_fixtures(stage) ? ss_fixtures_on(work, stage->input, frame) : NULL;
    g_autoptr(SsImage) removed = NULL;
    for (const SsStage *level = stage; fixtures && level; level = level->below) {
        add_drawn_removal(work, level, stage->input, frame, &removed);
    }
    return fixtures ? ss_mask_without(fixtures, removed) : NULL;
}

SsFrame *ss_stage_spare_screen(SsWork *work, const SsStage *stage, int frame, SsFrame *result)
{
    const SsSize size = stage->input->size;
    g_autoptr(SsFrame) made = result;
    if (!made || !spares_bars(stage)) {
        return g_steal_pointer(&made);
    }
    g_autoptr(SsImage) fixtures = spared_fixtures(work, stage, frame);
    g_autoptr(SsImage) spared = ss_mask_with_bars(work, stage->input, size, frame, fixtures);
    g_autoptr(SsImage) filmed = spared ? ss_source_picture(work, stage->input, frame) : NULL;
    if (!filmed) {
        return g_steal_pointer(&made);
    }
    /* Behind a subtitle in a bar there is only the bar. */
    g_autoptr(SsImage) removed = NULL;
    add_drawn_removal(work, stage, stage->input, frame, &removed);
    if (removed) {
        g_autoptr(SsImage) nothing = ss_floats_filled(work->device, size, 1, 0);
        g_autoptr(SsImage) black = ss_picture_like(filmed);
        SS_LAUNCH_OVER(work->device, SsShowMatte, size, .result = ss_picture_of(black),
                       .mask = nothing->plane);
        ss_image_replace(&removed, ss_floats_resized(removed, size));
        ss_image_replace(&filmed, ss_pictures_blended(work, filmed, black, removed, 1));
    }
    g_autoptr(SsImage) picture = ss_frame_picture(made, ss_area_of(size));
    return ss_frame_of_picture(ss_pictures_blended(work, picture, filmed, spared, 1));
}
