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

/* The steadying points at the sources beside it. */
typedef struct {
    SsSource flat, small;
    SsSteadying steadying;
} Setup;

static const SsSteadying *set_up(Setup *setup, const SsWork *work, const SsSource *output)
{
    const SsStage *stage = ss_stage_of(output);
    const SsEffect *effect = stage->effect;
    const SsSource *original = ss_source_original(stage->input);
    while (stage->below && stage->input != original) {
        stage = stage->below;
    }
    const double calm_frames = ss_effect_value(effect, SS_STEADY_SMOOTHNESS, 0) * CALM_SECONDS *
                               (double)ss_stage_of(output)->pace *
                               av_q2d(ss_scene_info(work->scene)->frame_rate);
    setup->flat = ss_source_flat(original);
    setup->small = ss_source_shrunk(&setup->flat, MEASURED_PIXELS);
    setup->steadying = (SsSteadying){effect,
                                     &setup->small,
                                     stage->effect ? original : &stage->output,
                                     ss_effect_hash(effect, 0, (guint64)ss_stage_of(output)->pace),
                                     (SsSteadyMode)ss_effect_value(effect, SS_STEADY_MODE, 0),
                                     (float)fmin(calm_frames, 100),
                                     (float)(100 / (100 - ss_effect_value(effect, SS_STEADY_CROP, 0)))};
    return &setup->steadying;
}

static SsImage *paint_view(SsWork *work, const SsSource *output, int frame, SsBounds view)
{
    Setup setup;
    return ss_mosaic_paint(work, ss_stage_of(output), set_up(&setup, work, output), frame, view);
}

static SsFrame *paint(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    return ss_frame_of_picture(paint_view(work, output, frame, (SsBounds){0, 0, 1, 1}));
}

static SsSolvedFrame solved(SsWork *work, const SsSource *output, int frame)
{
    Setup setup;
    const SsCamera planned = ss_steady_camera(work, set_up(&setup, work, output), frame);
    SsSolvedFrame result = ss_source_solved(work, output->input, frame);
    memcpy(result.camera.rotation, planned.rotation, sizeof planned.rotation);
    memcpy(result.camera.position, planned.position, sizeof planned.position);
    result.camera.lens.focal_x *= setup.steadying.zoom;
    result.camera.lens.focal_y *= setup.steadying.zoom;
    return result;
}

static SsGrid *warp_in_clip(SsWork *work, const SsSource *output, int frame)
{
    Setup setup;
    SsGrid *warp = ss_steady_warp(work, set_up(&setup, work, output), frame);
    if (warp) {
        ss_mesh_scale(warp, (float)setup.flat.size.width / (float)setup.small.size.width);
    }
    return warp;
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    g_autoptr(SsImage) filmed = ss_source_depth(work, output->input, frame);
    g_autoptr(SsGrid) warp = warp_in_clip(work, output, frame);
    return warp ? ss_mesh_warp_floats(warp, filmed, ss_source_original(output->input)->size) : NULL;
}

static bool check(const SsEffect *effect, const SsClipInfo *clip G_GNUC_UNUSED, GError **error)
{
    return (SsSteadyMode)ss_effect_value(effect, SS_STEADY_MODE, 0) != SS_STEADY_SUBJECT ||
           effect->regions->len > 0 ||
           ss_fail_usage(error, _("To keep a subject steady, draw a rectangle round it (--subject)."));
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS};
}

const SsEffectType ss_effect_stabilize = {
    .name = "stabilize",
    .label = N_("Stabilize"),
    .help = N_("Films the shot again from a calm path, and fills the border from other frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .part = SS_PART_STEADYING,
    .regions = SS_REGIONS_GUIDE,
    .source = {paint, depth, solved, warp_in_clip, paint_view},
    .check = check,
};
