#include "engine/effects/exposure/exposure.h"

enum { METHOD, LENGTH, OPACITY, SIGMA_ORDER };

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [LENGTH] = {.name = "length",
                .label = N_("Length"),
                .help = N_("How long a streak takes to fade."),
                .unit = N_("frames"),
                .min = 2,
                .max = 240,
                .initial = 24,
                .animatable = true},
    [OPACITY] = {.name = "opacity",
                 .label = N_("Opacity"),
                 .help = N_("How strongly each frame adds to the streak."),
                 .min = 0,
                 .max = 1,
                 .initial = SS_USUAL_STREAK_OPACITY,
                 .animatable = true},
    [SIGMA_ORDER] = SS_SIGMA_ORDER_PARAM,
};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsEffect *effect = stage->effect;
    g_auto(SsShutter) shutter = ss_shutter_decay(work, stage, frame, ss_effect_value(effect, LENGTH, frame),
                                                 ss_effect_value(effect, OPACITY, frame));
    return ss_shutter_render(work, stage, frame, original, &shutter,
                             ss_effect_value(effect, SIGMA_ORDER, frame));
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_MOVERS};
}

const SsEffectType ss_effect_trails = {
    .name = "trails",
    .label = N_("Trails"),
    .help = N_("Leaves a fading streak behind what moves, fixed in the scene."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_GUIDE,
    .render = render,
};
