#include "engine/effects/stabilize/mesh.h"
#include "engine/effects/stabilize/mosaic.h"
#include "engine/effects/stabilize/path.h"
#include "engine/effects/stabilize/warp.h"
#include "engine/frames/decoded.h"

#define MEASURED_PIXELS 260000
/* At a smoothness of 1. */
#define CALM_SECONDS 0.3

static const SsParam params[] = {
    [SS_STEADY_SMOOTHNESS] = {.name = "smoothness",
                              .label = N_("Smoothness"),
                              .help = N_("Higher values also even out slower moves."),
                              .min = 0.1,
                              .max = 5,
                              .initial = 1},
    [SS_STEADY_MODE] = {.name = "mode",
                        .label = N_("Mode"),
                        .help = N_("Follow the camera's move smoothly, stand still as on a tripod, or keep "
                                   "the subject in one place."),
                        .kind = SS_PARAM_CHOICE,
                        .choices = (const char *const[]){"smooth", "locked", "subject", NULL}},
    [SS_STEADY_HORIZON] = {.name = "horizon",
                           .label = N_("Horizon"),
                           .help = N_("Let it lean slowly, or hold it as the shot has it on average."),
                           .kind = SS_PARAM_CHOICE,
                           .choices = (const char *const[]){"free", "level", NULL}},
    [SS_STEADY_ROLL] = {.name = "roll",
                        .label = N_("Roll"),
                        .help = N_("Turns the picture clockwise, for a shot that leans throughout."),
                        .unit = N_("degrees"),
                        .min = -10,
                        .max = 10},
    [SS_STEADY_CROP] = {.name = "crop",
                        .label = N_("Crop"),
                        .help = N_("Zooms in by this much, and keeps the new path within that margin."),
                        .unit = N_("per cent"),
                        .min = 0,
                        .max = 30},
};

static SsSteadying steadying_for(SsWork *work, const SsEffect *effect, const SsSource *frames)
{
    const double calm_frames = ss_effect_value(effect, SS_STEADY_SMOOTHNESS, 0) * CALM_SECONDS *
                               av_q2d(ss_scene_info(work->scene)->frame_rate);
    return (SsSteadying){effect,
                         frames,
                         ss_effect_hash(effect, 0, frames->key),
                         (SsSteadyMode)ss_effect_value(effect, SS_STEADY_MODE, 0),
                         (float)fmin(calm_frames, 100),
                         (float)(100 / (100 - ss_effect_value(effect, SS_STEADY_CROP, 0)))};
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original G_GNUC_UNUSED)
{
    const SsSource flat = ss_source_flat(work->scene);
    const SsSource small = ss_source_shrunk(&flat, MEASURED_PIXELS);
    const SsSteadying steadying = steadying_for(work, stage->effect, &small);
    return ss_mosaic_paint(work, stage, &steadying, frame);
}

static SsCamera camera(SsWork *work, const SsEffect *effect, int frame)
{
    const SsSource flat = ss_source_flat(work->scene);
    const SsSource small = ss_source_shrunk(&flat, MEASURED_PIXELS);
    const SsSteadying steadying = steadying_for(work, effect, &small);
    return ss_steady_camera(work, &steadying, frame);
}

static SsGrid *warp_in_clip(SsWork *work, const SsEffect *effect, int frame)
{
    const SsSource flat = ss_source_flat(work->scene);
    const SsSource small = ss_source_shrunk(&flat, MEASURED_PIXELS);
    const SsSteadying steadying = steadying_for(work, effect, &small);
    SsGrid *warp = ss_steady_warp(work, &steadying, frame);
    if (warp) {
        ss_mesh_scale(warp, (float)flat.size.width / (float)small.size.width);
    }
    return warp;
}

static bool check(const SsEffect *effect, const SsClipInfo *clip G_GNUC_UNUSED, GError **error)
{
    return (SsSteadyMode)ss_effect_value(effect, SS_STEADY_MODE, 0) != SS_STEADY_SUBJECT ||
           effect->regions->len > 0 ||
           ss_fail_usage(error, _("To keep a subject steady, draw a rectangle round it (--subject)."));
}

const SsEffectType ss_effect_stabilize = {
    .name = "stabilize",
    .label = N_("Stabilize"),
    .help = N_("Films the shot again from a calm path, and fills the border from other frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
    .camera = camera,
    .warp = warp_in_clip,
    .reads_regions = true,
    .check = check,
};
