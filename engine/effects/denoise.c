#include "engine/gather/finish.h"
#include "engine/gather/noise.h"
#include "engine/gather/splat.h"

enum { METHOD, STRENGTH, WINDOW, SIGMA_COLOUR, SIGMA_POSITION, SIGMA_TIME, FOOTPRINT };

#define BEST_WINDOW 6

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [STRENGTH] = {.name = "strength", .label = N_("Strength"), .help = N_("Scales the measured noise level; for the paper's method, the colour sigma. 0 leaves the picture alone."), .min = 0, .max = 4, .initial = 1, .animatable = true},
    [WINDOW] = {.name = "window", .label = N_("Window"), .help = N_("Frames sampled on each side. 0 chooses: 6, or three time sigmas for the paper's method."), .unit = N_("frames"), .kind = SS_PARAM_WHOLE, .min = 0, .max = 120, .advanced = true},
    [SIGMA_COLOUR] = {.name = "sigma-rgb", .label = N_("Colour sigma"), .help = N_("Paper's method: how far a sample's colour may be from the pixel's, of 255."), .min = 1, .max = 1000, .initial = 40, .advanced = true},
    [SIGMA_POSITION] = {.name = "sigma-xyz", .label = N_("Position sigma"), .help = N_("Paper's method: how far a sample may lie from the pixel's point."), .unit = N_("scene units"), .min = 0.01, .max = 1000, .initial = 10, .advanced = true},
    [SIGMA_TIME] = {.name = "sigma-time", .label = N_("Time sigma"), .help = N_("Paper's method: how far a sample's frame may be from the pixel's."), .unit = N_("frames"), .min = 0.1, .max = 40, .initial = 6, .advanced = true},
    [FOOTPRINT] = {.name = "footprint", .label = N_("Footprint"), .help = N_("Paper's method: the side of the square that a pixel gathers from."), .unit = N_("pixels"), .min = 1, .max = 9, .initial = 3, .advanced = true},
};

static SsWindow window_of(SsWork *work, const SsStage *stage, int frame, int usual)
{
    const int asked = (int)ss_effect_value(stage->effect, WINDOW, frame);
    return ss_stage_window(work, stage, frame, asked ? asked : usual, asked ? asked : usual);
}

static SsImage *render_paper(SsWork *work, const SsStage *stage, int frame, const SsImage *original)
{
    const SsEffect *effect = stage->effect;
    const double sigma_time = ss_effect_value(effect, SIGMA_TIME, frame);
    const SsWindow window = window_of(work, stage, frame, (int)ceil(3 * sigma_time));
    const SsCamera camera = ss_stage_camera(work, stage, frame);
    SsSplatWeights weights = {.colour_falloff = ss_falloff(ss_effect_value(effect, SIGMA_COLOUR, frame) * ss_effect_value(effect, STRENGTH, frame)), .position_falloff = ss_falloff(ss_effect_value(effect, SIGMA_POSITION, frame)), .footprint = (float)ss_effect_value(effect, FOOTPRINT, frame)};
    g_autoptr(SsImage) reference = ss_splat_stage_samples(work, stage->input, frame, &camera, 0);
    g_autoptr(SsImage) totals = ss_floats_filled(work->device, stage->size, SS_TOTAL_LAYERS, 0);
    for (int source = window.first; source <= window.last; source++) {
        g_autoptr(SsImage) samples = ss_splat_stage_samples(work, stage->input, source, &camera, 0);
        if (!samples) {
            return NULL;
        }
        g_auto(SsFiledSamples) filed = ss_splat_file_samples(samples, stage->size);
        weights.frame_weight = expf(-ss_square((float)(source - frame)) * ss_falloff(sigma_time));
        ss_splat_add(&filed, reference, weights, totals);
    }
    return ss_totals_resolve(work, totals, original);
}

static SsImage *render_best(SsWork *work, const SsStage *stage, int frame, const SsImage *original)
{
    const float strength = (float)ss_effect_value(stage->effect, STRENGTH, frame);
    const SsWindow window = window_of(work, stage, frame, BEST_WINDOW);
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
    ss_finish_spatially(&merged, &noise);
    /* Only RGB files cut noise off at black and white; YUV has room beyond them. */
    const SsColourFormat *colour = &ss_scene_info(work->scene)->colour;
    const float clipped = colour->rgb && !colour->floating ? fminf(strength, 1) : 0;
    SsImage *result = ss_picture_new(work->device, stage->size, original->levels);
    SS_LAUNCH_OVER(work->device, SsJoinPicture, stage->size, merged.opponent->plane, ss_picture_of(original), ss_picture_of(result), clipped * ss_noise_sigma(&measured, 64), clipped * ss_noise_sigma(&measured, 191));
    return result;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) original = ss_stage_picture(work, stage->input, frame);
    if (!original || ss_effect_value(stage->effect, STRENGTH, frame) < 1e-3) {
        return g_steal_pointer(&original);
    }
    return (ss_effect_is_paper(stage->effect) ? render_paper : render_best)(work, stage, frame, original);
}

const SsEffectType ss_effect_denoise = {
    .name = "denoise",
    .label = N_("Denoise"),
    .help = N_("Measures the noise and averages it away, with every sighting of each point in nearby frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
};
