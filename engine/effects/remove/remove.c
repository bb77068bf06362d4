#include "engine/effects/remove/background_plate.h"
#include "engine/effects/remove/shadow.h"

enum { SHADOW = SS_BACKGROUND_PARAMS };

static const SsParam params[] = {
    SS_BACKGROUND_PARAM_TABLE(55),
    [SHADOW] = {.name = "shadow",
                .label = N_("Shadow"),
                .help =
                    N_("How far round the object its shadow and glow are lifted. It suits a plain surface."),
                .unit = N_("object widths"),
                .min = 0,
                .max = 2,
                .animatable = true},
};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsStage keyed = ss_stage_keyed_without(stage, SHADOW);
    g_autoptr(SsImage) gone = ss_background_picture(work, &keyed, frame, original, 0);
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    const float reach = (float)ss_effect_value(stage->effect, SHADOW, frame);
    return mask && reach > 0 ? ss_shadow_lifted(gone, mask, reach) : g_steal_pointer(&gone);
}

static SsImage *depth(SsWork *work, const SsStage *stage, int frame)
{
    const SsStage keyed = ss_stage_keyed_without(stage, SHADOW);
    return ss_background_depth(work, &keyed, frame);
}

const SsEffectType ss_effect_remove = {
    .name = "remove",
    .label = N_("Remove object"),
    .help = N_("Replaces what its masks and boxes hold with what other frames see behind it."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
    .depth = depth,
    .reads_regions = true,
    .needs_regions = true,
    .distrusts_regions = true,
};
