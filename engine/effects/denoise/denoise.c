#include "engine/effects/denoise/spatial_filter.h"
#include "engine/effects/stage.h"
#include "engine/frames/decoded.h"
#include "engine/gather/noise.h"
#include "engine/gather/paper_filter.h"

enum {
    METHOD,
    STRENGTH,
    LUMA,
    COLOUR,
    GRAIN,
    SHOW,
    WINDOW,
    SIGMA_COLOUR,
    SIGMA_POSITION,
    SIGMA_TIME,
    FOOTPRINT
};

#define BEST_WINDOW 5
#define WIDE_WINDOW 16
#define LEAST_SHARE 0.7F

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
    [LUMA] = {.name = "luma",
              .label = N_("Luma"),
              .help = N_("Scales the strength for brightness alone."),
              .min = 0,
              .max = 4,
              .initial = 1,
              .animatable = true},
    [COLOUR] = {.name = "colour",
                .label = N_("Colour"),
                .help = N_("Scales the strength for colour alone."),
                .min = 0,
                .max = 4,
                .initial = 1,
                .animatable = true},
    [GRAIN] = {.name = "grain",
               .label = N_("Grain"),
               .help = N_("The share of the brightness noise that is kept."),
               .min = 0,
               .max = 1,
               .animatable = true},
    [SHOW] = {.name = "show",
              .label = N_("Show"),
              .help = N_("The result; or what was removed, four times as strong, on grey."),
              .kind = SS_PARAM_CHOICE,
              .choices = (const char *const[]){"result", "removed", NULL}},
    [WINDOW] =
        SS_WINDOW_PARAM(N_("Frames sampled on each side. 0 chooses: 5, or some of 16 if the noise lasts; "
                           "or three time sigmas for the paper's method.")),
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
    const SsEffect *effect = stage->effect;
    const SsSource flat = ss_source_flat(stage->input);
    const SsSource *frames = &flat;
    const float strength = (float)ss_effect_value(effect, STRENGTH, frame);
    const float luma = (float)ss_effect_value(effect, LUMA, frame);
    const float colour = (float)ss_effect_value(effect, COLOUR, frame);
    ss_window_prefetch(work, frames, ss_stage_chosen_window(work, stage, frame, WINDOW, BEST_WINDOW));
    SsNoise measured;
    if (!ss_noise_estimate(work, frames, frame, &measured)) {
        return NULL;
    }
    /* A channel that is turned right down must not stop the other from merging. */
    SsNoise noise =
        ss_noise_scaled(measured, strength * fmaxf(luma, LEAST_SHARE), strength * fmaxf(colour, LEAST_SHARE));
    noise.spacing = ss_effect_value(effect, WINDOW, frame) > 0 ? 1 : roundf(noise.spacing);
    const SsWindow window =
        ss_stage_chosen_window(work, stage, frame, WINDOW, noise.spacing > 1 ? WIDE_WINDOW : BEST_WINDOW);
    g_auto(SsMerged) merged = {0};
    /* Depth is only worth finding to reach far frames. */
    if (!ss_merge_window(work, noise.spacing > 1 ? stage->input : frames, frame, window, &noise, &merged)) {
        return NULL;
    }

    ss_spatial_filter(&merged, &noise);
    const float grain = (float)ss_effect_value(effect, GRAIN, frame);
    return ss_merged_picture(work, &merged, original, &measured,
                             (SsDenoiseMix){fminf(strength, 1), (1 - grain) * fminf(luma / LEAST_SHARE, 1),
                                            fminf(colour / LEAST_SHARE, 1),
                                            ss_effect_value(effect, SHOW, frame) > 0});
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    if (ss_effect_value(stage->effect, STRENGTH, frame) < 1e-3) {
        return ss_image_ref(original);
    }
    return (ss_effect_is_paper(stage->effect) ? render_paper : render_best)(work, stage, frame, original);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS};
}

const SsEffectType ss_effect_denoise = {
    .name = "denoise",
    .label = N_("Denoise"),
    .help =
        N_("Measures the noise and averages it away, with every sighting of each point in nearby frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .render = render,
};
