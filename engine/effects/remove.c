#include "engine/gather/behind.h"

static const SsParam params[] = {SS_BEHIND_PARAM_TABLE(55)};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    return ss_behind_picture(work, stage, frame, original, 0);
}

const SsEffectType ss_effect_remove = {
    .name = "remove",
    .label = N_("Remove object"),
    .help = N_("Replaces what its masks and boxes hold with what other frames see behind it."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
    .depth = ss_behind_depth,
    .reads_regions = true,
    .needs_regions = true,
    .distrusts_regions = true,
};
