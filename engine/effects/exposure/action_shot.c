#include "engine/effects/exposure/exposure.h"

enum { METHOD, INTERVAL, COPIES, SHOW, OPACITY, SIGMA_ORDER };

static const char *const show_names[] = {N_("past"), N_("all"), NULL};

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [INTERVAL] = {.name = "interval",
                  .label = N_("Interval"),
                  .help = N_("The time between copies."),
                  .unit = N_("frames"),
                  .kind = SS_PARAM_WHOLE,
                  .min = 1,
                  .max = 240,
                  .initial = 12},
    [COPIES] = {.name = "copies",
                .label = N_("Copies"),
                .help = N_("How many stand at once, on each side."),
                .kind = SS_PARAM_WHOLE,
                .min = 1,
                .max = 64,
                .initial = SS_USUAL_COPIES},
    [SHOW] = {.name = "show",
              .label = N_("Show"),
              .help = N_("Only the copies that the mover has left behind, or those ahead of it too."),
              .kind = SS_PARAM_CHOICE,
              .choices = show_names},
    [OPACITY] = {.name = "opacity",
                 .label = N_("Opacity"),
                 .help = N_("How solid the copies are."),
                 .min = 0,
                 .max = 1,
                 .initial = 1,
                 .animatable = true},
    [SIGMA_ORDER] = SS_SIGMA_ORDER_PARAM,
};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsEffect *effect = stage->effect;
    g_auto(SsShutter) shutter = ss_shutter_impulses(
        work, stage, frame, (int)ss_effect_value(effect, INTERVAL, frame),
        (int)ss_effect_value(effect, COPIES, frame), ss_effect_value(effect, SHOW, frame) > 0,
        ss_effect_value(effect, OPACITY, frame));
    return ss_shutter_render(work, stage, frame, original, &shutter,
                             ss_effect_value(effect, SIGMA_ORDER, frame));
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_MOVERS};
}

const SsEffectType ss_effect_action_shot = {
    .name = "action-shot",
    .label = N_("Action shot"),
    .help = N_("Leaves copies of what moves standing in the scene."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_GUIDE,
    .render = render,
};
