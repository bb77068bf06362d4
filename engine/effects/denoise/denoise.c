#include "engine/effects/denoise/spatial_filter.h"
#include "engine/effects/stage.h"
#include "engine/gather/noise.h"
#include "engine/gather/paper_filter.h"

enum { METHOD, STRENGTH, WINDOW, SIGMA_COLOUR, SIGMA_POSITION, SIGMA_TIME, FOOTPRINT };

#define BEST_WINDOW 5

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [STRENGTH] = {.name = "strength",
                  .label = N_("Strength"),
                  .help = N_("Scales the measured noise level; for the paper's method, the colour sigma. 0 "
                             "leaves the picture alone."),
                  .min = 0,
                  .max = 4,
                  .initial = 1,
                  .animatable = true},
    [WINDOW] = SS_WINDOW_PARAM(
        N_("Frames sampled on each side. 0 chooses: 5, or three time sigmas for the paper's method.")),
    [SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(40),
    [SIGMA_POSITION] = SS_SIGMA_XYZ_PARAM,
    [SIGMA_TIME] = SS_SIGMA_TIME_PARAM(6),
    [FOOTPRINT] = {.name = "footprint",
                   .label = N_("Footprint"),
                   .help = N_("Paper's method: the side of the square that a pixel gathers from."),
                   .unit = N_("pixels"),
                   .min = 1,
                   .max = 9,
                   .initial = 3,
                   .advanced = true},
};

static SsImage *render_paper(SsWork *work, const SsStage *stage, int frame, const SsImage *original)
{
    const SsEffect *effect = stage->effect;
    const double sigma_time = ss_effect_value(effect, SIGMA_TIME, frame);
    const SsPaperFilter filter = {
        .window = ss_stage_chosen_window(work, stage, frame, WINDOW, (int)ceil(3 * sigma_time)),
        .sigma_colour =
            ss_effect_value(effect, SIGMA_COLOUR, frame) * ss_effect_value(effect, STRENGTH, frame),
        .sigma_position = ss_effect_value(effect, SIGMA_POSITION, frame),
        .sigma_time = sigma_time,
        .footprint = ss_effect_value(effect, FOOTPRINT, frame),
    };
    return ss_paper_filter(work, &stage->output, frame, &filter, original);
}

static SsImage *render_best(SsWork *work, const SsStage *stage, int frame, const SsImage *original)
{
    const float strength = (float)ss_effect_value(stage->effect, STRENGTH, frame);
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, WINDOW, BEST_WINDOW);
    ss_window_prefetch(work, stage->input, window);
    SsNoise measured;
    if (!ss_noise_estimate(work, stage->input, frame, &measured)) {
        return NULL;
    }
    const SsNoise noise = ss_noise_scaled(measured, strength);
    g_auto(SsMerged) merged = {0};
    if (!ss_merge_window(work, stage->input, frame, window, &noise, &merged)) {
        return NULL;
    }
    ss_spatial_filter(&merged, &noise);
    return ss_merged_picture(work, &merged, original, &measured, fminf(strength, 1));
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    if (ss_effect_value(stage->effect, STRENGTH, frame) < 1e-3) {
        return ss_image_ref(original);
    }
    return (ss_effect_is_paper(stage->effect) ? render_paper : render_best)(work, stage, frame, original);
}

const SsEffectType ss_effect_denoise = {
    .name = "denoise",
    .label = N_("Denoise"),
    .help =
        N_("Measures the noise and averages it away, with every sighting of each point in nearby frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
};
