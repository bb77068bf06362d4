#include "engine/effects/remove/background_plate.h"
#include "engine/effects/remove/clean_plate.h"
#include "engine/effects/remove/sketch.h"

enum { OPACITY = SS_BACKGROUND_PARAMS };

static const SsParam params[] = {
    SS_BACKGROUND_PARAM_TABLE(80, 0),
    [OPACITY] = {.name = "opacity",
                 .label = N_("Opacity"),
                 .help =
                     N_("How much of the object stays. The paper's method knows only 0, 1 and in between."),
                 .min = 0,
                 .max = 1,
                 .initial = 0.5,
                 .animatable = true},
};

static SsFrame *render(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    return ss_background_frame(work, stage, frame, (float)ss_effect_value(stage->effect, OPACITY, frame));
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS};
}

const SsEffectType ss_effect_see_through = {
    .name = "see-through",
    .label = N_("See through"),
    .help = N_("Lets the background show through what its masks and boxes hold."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_FADED,
    .source = {.frame = render},
    .check = ss_clean_plate_check,
    .doubt = N_("A trace of what was removed may show on frames %s; look at those, and brush in anything "
                "that is left."),
    .sketcher = &ss_removal_sketcher,
};
