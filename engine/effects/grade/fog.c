#include "engine/depth/depth.h"
#include "engine/depth/grounded.h"
#include "engine/effects/stage.h"
#include "engine/media/colour_match.h"
#include "engine/movers/mover_depth.h"

/* Of the nearest scenery's distance. A far end beyond it would leave all but the sky clear. */
#define DEEPEST_SCENE 8.0F
/* Of the far scenery's distance: the haze ends there, as depth is vague beyond. */
#define HAZE_END 1.5F

enum { AMOUNT, START, COLOUR };

static const SsParam params[] = {
    [AMOUNT] = {.name = "amount",
                .label = N_("Amount"),
                .help = N_("How much of the far scenery the haze hides."),
                .max = 0.99,
                .initial = 0.4,
                .animatable = true},
    [START] = {.name = "start",
               .label = N_("Start"),
               .help = N_("Where it begins, from the nearest scenery at 0 to the farthest at 1."),
               .max = 0.95,
               .initial = 0.1,
               .animatable = true},
    [COLOUR] = {.name = "colour",
                .label = N_("Colour"),
                .help = N_("Of the haze."),
                .kind = SS_PARAM_TEXT,
                .initial_text = "#c8d0d8",
                .check_text = ss_colour_check,
                .role = SS_ROLE_COLOUR},
};

/* Distances are set on the shot's middle frame, so that the haze stays as thick while the camera moves. */
static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsWindow shot = ss_source_shot(work, &footage, frame);
    g_auto(SsCast) cast = ss_stage_cast(stage);
    const SsDepthRange range = ss_scenery_range(work, &footage, &cast, (shot.first + shot.last) / 2);
    const SsSource grounded = ss_source_grounded(stage->input);
    g_autoptr(SsImage) depth = ss_depth_with_movers(work, &grounded, &cast, frame);
    if (!depth) {
        return NULL;
    }
    const float nearest = ss_depth_from_inverse(range.nearest);
    const float farthest =
        ss_clamp(ss_depth_from_inverse(range.farthest), 1.2F * nearest, DEEPEST_SCENE * nearest);
    const float start = ss_mix(nearest, farthest, (float)ss_effect_value(stage->effect, START, frame));
    SsImage *result = ss_picture_like(original);
    SsFog job = {ss_picture_of(original),
                 ss_picture_of(result),
                 depth->plane,
                 work->light_table->plane.data,
                 .density =
                     -logf(1 - (float)ss_effect_value(stage->effect, AMOUNT, frame)) / (farthest - start),
                 .start = start,
                 .end = HAZE_END * farthest};
    ss_colour_light(stage->effect->values[COLOUR].text, ss_scene_info(work->scene), job.light);
    ss_device_launch(work->device, SS_KERNEL_ID_SsFog, &job, result->plane.area);
    return result;
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_DISTANCES, .frames = 12};
}

const SsEffectType ss_effect_fog = {
    .name = "fog",
    .label = N_("Fog"),
    .help = N_("Adds haze that thickens with distance."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .render = render,
};
