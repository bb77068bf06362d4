#include "engine/effects/exposure/exposure.h"

enum { METHOD, LENGTH };

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [LENGTH] = {.name = "length",
                .label = N_("Length"),
                .help = N_("How long the shutter is open, centred on the frame."),
                .unit = N_("frames"),
                .min = 1,
                .max = 600,
                .initial = 21,
                .animatable = true},
};

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const double length = ss_effect_value(stage->effect, LENGTH, frame);
    g_auto(SsShutter) shutter = ss_shutter_box(work, stage, frame, length);
    return length > 1 ? ss_shutter_render(work, stage, frame, original, &shutter, 0) : ss_image_ref(original);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .is_local = true};
}

const SsEffectType ss_effect_long_exposure = {
    .name = "long-exposure",
    .label = N_("Long exposure"),
    .help =
        N_("A tripod's long exposure from a moving camera: the still world sharp, whatever moves smeared."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_GUIDE,
    .render = render,
};
