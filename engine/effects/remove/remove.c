#include "engine/effects/remove/background_plate.h"
#include "engine/effects/remove/clean_plate.h"
#include "engine/effects/remove/hidden_depth.h"

static const SsParam params[] = {SS_BACKGROUND_PARAM_TABLE(55, 1)};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    return ss_background_picture(work, stage, frame, original, 0);
}

static SsImage *depth(SsWork *work, const SsStage *stage, int frame)
{
    const SsStage keyed = ss_background_stage(stage);
    return ss_hidden_depth(work, &keyed, frame);
}

const SsEffectType ss_effect_remove = {
    .name = "remove",
    .label = N_("Remove object"),
    .help = N_("Replaces what its regions hold, and its shadow, with what lies behind."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
    .depth = depth,
    .reads_regions = true,
    .needs_regions = true,
    .distrusts_regions = true,
    .check = ss_clean_plate_check,
};
