#include "engine/effects/remove/background_plate.h"
#include "engine/effects/remove/clean_plate.h"
#include "engine/effects/remove/hidden_depth.h"
#include "engine/effects/remove/sketch.h"

static const SsParam params[] = {SS_BACKGROUND_PARAM_TABLE(55, 1)};

static SsFrame *render(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    return ss_background_frame(work, ss_stage_of(output), frame, 0);
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    const SsStage keyed = ss_background_stage(ss_stage_of(output));
    return keyed.effect->regions->len > 0 ? ss_hidden_depth(work, &keyed, frame)
                                          : ss_source_depth(work, keyed.input, frame);
}

static SsNeeds needs(const SsEffect *effect)
{
    const int view = (int)ss_effect_value(effect, ss_effect_find_param(effect->type, "show", NULL), 0);
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .is_data = view == SS_SHOW_INVENTED};
}

const SsEffectType ss_effect_remove = {
    .name = "remove",
    .label = N_("Remove object"),
    .help = N_("Replaces what its regions hold, and its shadow, with what lies behind."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_REMOVED,
    .source = {.frame = render, .depth = depth},
    .check = ss_clean_plate_check,
    .doubt = N_("A trace of what was removed may show on frames %s; look at those, and brush in anything "
                "that is left."),
    .sketcher = &ss_removal_sketcher,
};
