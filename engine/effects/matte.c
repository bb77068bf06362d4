#include "engine/effects/stage.h"

enum { OUTPUT };
enum { AS_GREY, AS_ALPHA };

static const SsParam params[] = {
    [OUTPUT] = {.name = "output",
                .label = N_("Output"),
                .help = N_("White on black, or the picture with the regions as its alpha."),
                .kind = SS_PARAM_CHOICE,
                .choices = (const char *const[]){"grey", "alpha", NULL}},
};

static bool adds_alpha(const SsEffect *effect)
{
    return (int)ss_effect_value(effect, OUTPUT, 0) == AS_ALPHA;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    g_autoptr(SsImage) mask = ss_stage_mask(work, stage, frame);
    SsImage *result = mask ? ss_picture_like(original) : NULL;
    if (result) {
        SS_LAUNCH_OVER(work->device, SsShowMatte, result->plane, .picture = ss_picture_of(original),
                       .result = ss_picture_of(result), .mask = mask->plane,
                       .as_alpha = adds_alpha(stage->effect));
    }
    return result;
}

static SsNeeds needs(const SsEffect *effect)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .frames = 1, .alpha = adds_alpha(effect),
                     .is_data = !adds_alpha(effect)};
}

const SsEffectType ss_effect_matte = {
    .name = "matte",
    .label = N_("Matte"),
    .help = N_("Writes its regions as a mask, for use in another editor."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_SHOWN,
    .render = render,
};
