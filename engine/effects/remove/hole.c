#include "engine/effects/remove/hole.h"

#include "engine/depth/sweep.h"
#include "engine/layers/belongings.h"
#include "engine/layers/pointed.h"
#include "engine/subjects/follow.h"

/* Of the width. A wider ring hides the seam better, and costs more warping. */
#define SEAM_RING 0.008F
/* In object widths, for `shadow` at 1. */
#define SHADOW_REACH 1.3F
/* Of the width: the fringe that a removed layer has where it passes another, and the rim of that one. */
#define NARROW_FRINGE 0.0015F

static float margin_of(const SsStage *stage)
{
    float times = 1;
    for (guint i = 0; i < stage->effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(stage->effect->regions, i);
        times = fmaxf(times, region->kind == SS_REGION_BOX || region->kind == SS_REGION_RECT
                                 ? 3
                                 : (region->subject || region->kind == SS_REGION_MOVERS ? 2.0F : 1));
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

static bool is_in_doubt(SsWork *work, const SsLayer *layer, int frame, const SsRecord *belongings)
{
    g_autoptr(SsOutline) outline =
        layer->mover.subject ? ss_subject_outline_in(work, layer->mover.subject, layer->mover.span, frame)
                             : NULL;
    SsBelongings found;
    memcpy(&found, belongings->data, sizeof found);
    return outline && !ss_outline_is_lost(&outline->info) &&
           (outline->info.doubt > SS_DOUBTFUL || found.is_in_doubt);
}

/* Adds the belongings of each selected layer to the mask. Returns whether some may have been missed. */
static bool add_belongings(SsWork *work, const SsStage *stage, int frame, const GArray *layers,
                           SsImage **mask)
{
    const float shadow = SHADOW_REACH * (float)ss_effect_value(stage->effect, SS_BACKGROUND_SHADOW, frame);
    bool has_doubt = false;
    g_autoptr(GArray) others = g_array_new(FALSE, FALSE, sizeof(SsLayer));
    for (const SsLayer *layer = (SsLayer *)layers->data; layer < (SsLayer *)layers->data + layers->len;
         layer++) {
        g_array_append_vals(others, layer, !ss_layer_is_selected(layer));
    }
    for (const SsLayer *layer = (SsLayer *)layers->data; layer < (SsLayer *)layers->data + layers->len;
         layer++) {
        g_autoptr(SsRecord) found = ss_layer_is_selected(layer) && !layer->region->inverted
                                        ? ss_belongings_of(work, layer, others, frame, shadow)
                                        : NULL;
        g_autoptr(SsImage) erased = found ? ss_layer_strokes(work, stage->input, layer, frame, true) : NULL;
        has_doubt |= found && is_in_doubt(work, layer, frame, found);
        for (int kind = SS_BELONGINGS_PARTS; found && kind <= SS_BELONGINGS_SHADE; kind++) {
            g_autoptr(SsImage) part =
                found->images[kind] ? ss_floats_rescaled(found->images[kind], stage->output.size) : NULL;
            if (part) {
                ss_image_replace(&part, ss_mask_without(part, erased));
                ss_image_replace(mask, ss_masks_united(*mask, part, 1));
            }
        }
    }
    return has_doubt;
}

/* The kept layers, and the others where the removed ones do not cover them. NULL if there are none. */
static SsImage *spared(SsWork *work, const SsStage *stage, int frame, const GArray *others, SsImage *removed)
{
    g_autoptr(SsImage) all = NULL;
    for (guint i = 0; i < others->len; i++) {
        g_autoptr(SsImage) matte =
            ss_layer_matte(work, stage->input, &g_array_index(others, SsLayer, i), frame);
        if (matte && !ss_bounds_are_empty(ss_mask_bounds(matte))) {
            ss_image_replace(&all, ss_masks_united(all, matte, 2));
        }
    }
    if (all) {
        const float fringe = fmaxf(NARROW_FRINGE * (float)stage->output.size.width, 1);
        g_autoptr(SsImage) covered = ss_floats_dilated(removed, fringe);
        ss_image_replace(&all, ss_floats_dilated(all, fringe));
        ss_image_replace(&all, ss_mask_without(all, covered));
    }
    g_autoptr(SsImage) kept = ss_regions_kept(work, stage->input, stage->effect->regions, frame);
    return kept ? ss_masks_united(all, kept, 1) : g_steal_pointer(&all);
}

static SsRecord *make_hole(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const SsSize size = stage->output.size;
    g_autoptr(SsImage) removed = ss_stage_mask_trimmed(work, stage, request.frame);
    if (!removed) {
        return NULL;
    }
    g_autoptr(SsImage) mask = ss_floats_dilated(removed, margin_of(stage));
    g_autoptr(GArray) layers = ss_layers_of(work, stage->effect->regions, request.frame);
    g_autoptr(GArray) others = ss_layers_beside(work, layers, stage->other_layers, request.frame);
    const bool has_doubt = !ss_effect_is_paper(stage->effect) &&
                           add_belongings(work, stage, request.frame,
                                          g_array_append_vals(layers, others->data, others->len), &mask);
    const SsArea area = ss_area_round(ss_bounds_grown(ss_mask_bounds(mask), ss_hole_ring(stage) + 2), size);
    ss_image_replace(&mask, ss_floats_resized_in(mask, size, area));
    g_autoptr(SsImage) left = spared(work, stage, request.frame, others, removed);
    SsRecord *hole = SS_RECORD_OF(has_doubt);
    hole->images[SS_HOLE_MATTE] = ss_mask_without(mask, left);
    SsImage *solid = hole->images[SS_HOLE_SOLID] = all_that_is_touched(mask);
    g_autoptr(SsImage) soft = ss_floats_blurred(solid, 1);
    ss_image_replace(&soft, ss_floats_resized_in(soft, size, area));
    hole->images[SS_HOLE_SOFT] = ss_masks_united(soft, solid, 1);
    if (left) {
        hole->images[SS_HOLE_SPARED] = ss_image_ref(left);
        ss_image_replace(&left, ss_floats_dilated(left, margin_of(stage)));
        ss_image_replace(&hole->images[SS_HOLE_SOFT], ss_masks_united(hole->images[SS_HOLE_SOFT], left, 1));
        hole->images[SS_HOLE_OTHERS] = ss_mask_without(left, solid);
    }
    return hole;
}

SsImage *ss_hole(SsWork *work, const SsStage *stage, int frame, int kind)
{
    g_autoptr(SsRecord) hole = ss_cached(work, make_hole, (SsRequest){&stage->output, frame});
    return hole && hole->images[kind] ? ss_image_ref(hole->images[kind]) : NULL;
}

bool ss_hole_is_in_doubt(SsWork *work, const SsStage *stage, int frame)
{
    bool has_doubt = false;
    SS_RECORD_TAKE(ss_cached(work, make_hole, (SsRequest){&stage->output, frame}), has_doubt);
    return has_doubt;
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
