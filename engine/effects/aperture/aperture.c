#include "engine/effects/aperture/focus.h"
#include "engine/effects/stage.h"
#include "engine/gather/splat.h"
#include "engine/gather/static_warp.h"
#include "engine/movers/mover_depth.h"

enum { METHOD, BLUR, FOCUS, POINTS, SURFACE, TILT, SWING, HIGHLIGHTS, WINDOW };

#define LARGEST_CIRCLE (SS_SLICE_BAND / 2.0F - 2)
/* Of the width: a blur radius that still looks sharp. */
#define SHARP_CIRCLE 0.0015F
/* Of the blur: what the far background gets behind a picked mover. */
#define MOVER_SHARE 0.5F
#define PAPER_WINDOW 60
#define MOST_SLICES_A_SIDE 16

static const char *const surface_names[] = {N_("follow"), N_("plane"), N_("curved"), NULL};

static bool check_points(const char *text, GError **error)
{
    SsPicks picks;
    return ss_picks_parse(text, &picks) ||
           ss_fail_usage(error, _("“%s” are not focus points; write up to %d as FRAME:X,Y;FRAME:X,Y."), text,
                         SS_FOCUS_POINTS);
}

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [BLUR] = {.name = "blur",
              .label = N_("Blur"),
              .help = N_("How wide the nearest things blur when the farthest are in focus."),
              .unit = N_("% of the width"),
              .min = 0,
              .max = 20,
              .initial = 3,
              .animatable = true},
    [FOCUS] = {.name = "focus",
               .label = N_("Focus"),
               .help = N_("The distance in focus. 0 uses the points, or else the largest mover or the middle "
                          "of the picture."),
               .unit = N_("scene units"),
               .min = 0,
               .max = 1000,
               .animatable = true,
               .role = SS_ROLE_FOCUS},
    [POINTS] =
        {.name = "points",
         .label = N_("Points"),
         .help =
             N_("Points to focus on, which follow a mover that they lie on; picked as FRAME:X,Y;FRAME:X,Y."),
         .kind = SS_PARAM_TEXT,
         .initial_text = "",
         .check_text = check_points,
         .advanced = true,
         .role = SS_ROLE_FOCUS_POINTS},
    [SURFACE] = {.name = "surface",
                 .label = N_("Surface"),
                 .help = N_("Follow the points, pulling from one to the next between their frames; or keep "
                            "them all sharp, on a plane or a curved surface."),
                 .kind = SS_PARAM_CHOICE,
                 .choices = surface_names,
                 .role = SS_ROLE_FOCUS_SHAPE},
    [TILT] = {.name = "tilt",
              .label = N_("Tilt"),
              .help = N_("Leans the focus back, towards the floor's slope."),
              .unit = N_("degrees"),
              .min = -85,
              .max = 85,
              .animatable = true,
              .advanced = true,
              .role = SS_ROLE_TILT},
    [SWING] = {.name = "swing",
               .label = N_("Swing"),
               .help = N_("Turns the focus, bringing its right side nearer."),
               .unit = N_("degrees"),
               .min = -85,
               .max = 85,
               .animatable = true,
               .advanced = true,
               .role = SS_ROLE_SWING},
    [HIGHLIGHTS] = {.name = "highlights",
                    .label = N_("Highlights"),
                    .help = N_("How much brighter than white the clipped pixels are taken to be."),
                    .min = 0,
                    .max = 10,
                    .initial = 1.5,
                    .advanced = true},
    [WINDOW] =
        SS_WINDOW_PARAM(N_("Frames sampled on each side. 0 chooses: 10, or 60 for the paper's method.")),
};

static bool check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    SsPicks picks;
    ss_picks_parse(effect->values[POINTS].text, &picks);
    for (const SsPick *pick = picks.picks; pick < picks.picks + picks.count; pick++) {
        if (pick->frame >= clip->frames ||
            !ss_is_inside(pick->place[0], pick->place[1], clip->size.width, clip->size.height)) {
            return ss_fail(error,
                           _("The focus point %d:%g,%g is outside the clip, which has %d frames of %d×%d."),
                           pick->frame, (double)pick->place[0], (double)pick->place[1], clip->frames,
                           clip->size.width, clip->size.height);
        }
    }
    return true;
}

typedef struct {
    SsFocus focus;
    float gain, largest; /* as in SsBlurCircles */
} Lens;

static SsPicks picks_of(const SsStage *stage)
{
    SsPicks picks = {0};
    ss_picks_parse(stage->effect->values[POINTS].text, &picks);
    return picks;
}

static SsImage *depth_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsPicks picks = picks_of(stage);
    return ss_depth_with_movers(work, stage->input, &picks, frame);
}

static SsFocus focus_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsEffect *effect = stage->effect;
    const double distance = ss_effect_value(effect, FOCUS, frame);
    const SsPicks picks = picks_of(stage);
    SsFocus focus = distance > 0 ? (SsFocus){.plane = {1 / fmaxf((float)distance, SS_NEAR)}}
                                 : ss_focus_through(work, stage->input, frame, &picks,
                                                    (SsFocusShape)ss_effect_value(effect, SURFACE, frame));
    const float lean = focus.plane[0] * (float)stage->output.size.width /
                       ss_source_camera(work, &stage->output, frame).lens.focal_x;
    focus.plane[1] += lean * tanf((float)ss_effect_value(effect, SWING, frame) * SS_PI / 180);
    focus.plane[2] += lean * tanf((float)ss_effect_value(effect, TILT, frame) * SS_PI / 180);
    return focus;
}

/* The depth that the blur's width stands for. It is set on one frame, so that it stays the same while the
 * focus moves. Someone who picks a mover wants it to stand out, however far off it is. */
static float span_of(SsWork *work, const SsStage *stage, int frame)
{
    const SsSolvedFrame solved = ss_source_solved(work, stage->input, frame);
    const SsPicks picks = picks_of(stage);
    const SsDepthRange range =
        ss_scenery_range(work, stage->input, &picks, (solved.shot_first + solved.shot_last) / 2);
    for (const SsPick *pick = picks.picks; pick < picks.picks + picks.count; pick++) {
        const SsMover mover = ss_source_solved(work, stage->input, pick->frame).shot == solved.shot
                                  ? ss_mover_under(work, stage->input, *pick)
                                  : (SsMover){0};
        if (mover.subject) {
            const float apart = ss_mover_inverse_depth(work, stage->input, &picks, mover, pick->frame) -
                                ss_scenery_range(work, stage->input, &picks, pick->frame).farthest;
            const float whole = range.nearest - range.farthest + 0.02F * range.nearest;
            return ss_clamp(apart / MOVER_SHARE, 0.3F * whole, 1.5F * whole);
        }
    }
    return fmaxf(range.nearest - range.farthest, 0.3F * range.nearest + 0.01F);
}

static Lens lens_of(SsWork *work, const SsStage *stage, int frame)
{
    const float radius =
        (float)ss_effect_value(stage->effect, BLUR, frame) * (float)stage->output.size.width / 200;
    return (Lens){focus_of(work, stage, frame), radius / span_of(work, stage, frame),
                  fminf(1.3F * radius, LARGEST_CIRCLE)};
}

static SsImage *gather_cones(SsWork *work, const SsStage *stage, int frame, const Lens *lens)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, WINDOW, PAPER_WINDOW);
    const SsCamera camera = ss_source_camera(work, &stage->output, frame);
    g_autoptr(SsImage) totals = ss_floats_filled(work->device, stage->output.size, SS_TOTAL_LAYERS, 0);
    for (int source = window.first; source <= window.last; source++) {
        g_autoptr(SsImage) samples = ss_splat_frame_samples(work, stage->input, source, &camera, 0, NULL);
        if (!samples) {
            return NULL;
        }
        g_auto(SsFiledSamples) filed = ss_splat_file_samples(samples, stage->output.size);
        SS_LAUNCH_OVER(work->device, SsConeGather, stage->output.size, .slots = filed.slots->plane,
                       .totals = totals->plane, .focus = lens->focus, .gain = lens->gain,
                       .largest = lens->largest);
    }
    return g_steal_pointer(&totals);
}

/* The colour behind the wanted pixels: from other frames, or else from beside them. */
static SsImage *look_behind(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                            const SsImage *farthest, const SsImage *wanted)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, WINDOW, 10);
    const int sources[] = {window.first, (window.first + frame) / 2, (window.last + frame + 1) / 2,
                           window.last};
    g_auto(SsViews) views = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(sources); i++) {
        g_autoptr(SsImage) picture =
            sources[i] != frame ? ss_source_picture(work, stage->input, sources[i]) : NULL;
        g_autoptr(SsImage) depth = picture ? ss_source_depth(work, stage->input, sources[i]) : NULL;
        if (depth) {
            SsImage *warped = ss_picture_like(picture);
            SS_LAUNCH_OVER(work->device, SsWarpStatic, stage->output.size, .source = ss_picture_of(picture),
                           .depth = farthest->plane, .source_depth = depth->plane,
                           .views =
                               ss_source_views(work, stage->input, stage->output.size, frame, sources[i]),
                           .wanted = wanted->plane, .warped = ss_picture_of(warped));
            ss_views_add(&views, sources[i], warped, 1, 1);
        }
    }
    g_autoptr(SsImage) behind =
        ss_views_consensus(&views, work->device, stage->output.size, ss_area_of(stage->output.size));
    g_autoptr(SsImage) no_seam = ss_floats_filled(work->device, stage->output.size, 3, 0);
    SS_LAUNCH_OVER(work->device, SsSeamMend, stage->output.size, .original = ss_picture_of(original),
                   .hole = wanted->plane, .behind = behind->plane, .seam = no_seam->plane,
                   .patched = behind->plane);
    return ss_floats_without_holes(behind);
}

/* Rising circles from -largest to largest, closer together near 0. Returns how many. */
static int slice_circles(float largest, float circles[2 * MOST_SLICES_A_SIDE + 3])
{
    float radii[MOST_SLICES_A_SIDE + 1] = {0};
    int side = 0;
    while (radii[side] < largest && side < MOST_SLICES_A_SIDE) {
        radii[side + 1] = fminf(radii[side] * 1.3F + 1.1F, LARGEST_CIRCLE + 1);
        side++;
    }
    for (int i = -side; i <= side; i++) {
        circles[i + side + 1] = copysignf(radii[abs(i)], (float)i);
    }
    circles[0] = circles[1] - 1;
    circles[2 * side + 2] = circles[2 * side + 1] + 1;
    return 2 * side + 3;
}

static SsImage *compose_slices(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                               const Lens *lens)
{
    const SsSize size = stage->output.size;
    g_autoptr(SsImage) depth = depth_of(work, stage, frame);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) farthest = ss_floats_dilated(depth, -fmaxf(0.7F * lens->largest, 1));
    g_autoptr(SsImage) circles = ss_floats_new(work->device, size, SS_CIRCLE_LAYERS);
    g_autoptr(SsImage) wanted = ss_floats_new(work->device, size, 1);
    SS_LAUNCH_OVER(work->device, SsBlurCircles, size, .depth = depth->plane, .farthest = farthest->plane,
                   .circles = circles->plane, .wanted = wanted->plane, .focus = lens->focus,
                   .gain = lens->gain, .largest = lens->largest);
    g_autoptr(SsImage) behind = look_behind(work, stage, frame, original, farthest, wanted);
    g_autoptr(SsImage) light = ss_floats_new(work->device, size, SS_LIGHT_LAYERS);
    SS_LAUNCH_OVER(work->device, SsHiddenLayer, size, .picture = ss_picture_of(original),
                   .behind = behind->plane, .circles = circles->plane,
                   .light_table = work->light_table->plane.data, .light = light->plane,
                   .highlights = (float)ss_effect_value(stage->effect, HIGHLIGHTS, frame));

    float steps[2 * MOST_SLICES_A_SIDE + 3];
    const int count = slice_circles(lens->largest, steps);
    g_autoptr(SsImage) slice = ss_floats_new(work->device, size, SS_SLICE_LAYERS);
    SsImage *totals = ss_floats_filled(work->device, size, SS_TOTAL_LAYERS, 0);
    SsArea bands = ss_area_grown(stage->area, LARGEST_CIRCLE + 2, size);
    bands.top /= SS_SLICE_BAND;
    bands.bottom = ss_divide_up(bands.bottom, SS_SLICE_BAND);
    for (int i = 1; i < count - 1 && ss_work_continues(work); i++) {
        SS_LAUNCH_IN(work->device, SsSliceColumns, bands, .light = light->plane, .circles = circles->plane,
                     .wanted = wanted->plane, .slice = slice->plane, .behind = steps[i - 1],
                     .circle = steps[i], .in_front = steps[i + 1]);
        SS_LAUNCH_IN(work->device, SsSliceCompose, stage->area, .slice = slice->plane,
                     .totals = totals->plane, .radius = fabsf(steps[i]));
    }
    return totals;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const Lens lens = lens_of(work, stage, frame);
    if (lens.largest <= 0) {
        return ss_image_ref(original);
    }
    g_autoptr(SsImage) totals = ss_effect_is_paper(stage->effect)
                                    ? gather_cones(work, stage, frame, &lens)
                                    : compose_slices(work, stage, frame, original, &lens);
    return totals ? ss_totals_resolve(work, totals, original) : NULL;
}

static SsImage *sharpness(SsWork *work, const SsStage *stage, int frame, SsFocus *focus)
{
    const Lens lens = lens_of(work, stage, frame);
    g_autoptr(SsImage) depth = depth_of(work, stage, frame);
    if (!depth) {
        return NULL;
    }
    *focus = lens.focus;
    SsImage *sharp = ss_floats_new(work->device, stage->output.size, 1);
    SS_LAUNCH_OVER(work->device, SsInFocus, stage->output.size, .depth = depth->plane, .sharp = sharp->plane,
                   .focus = lens.focus, .gain = lens.gain / (SHARP_CIRCLE * (float)stage->output.size.width));
    return sharp;
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_DISTANCES};
}

const SsEffectType ss_effect_aperture = {
    .name = "aperture",
    .label = N_("Aperture"),
    .help = N_("Gives the shallow depth of field of a large lens, with a focus that follows its point."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .lens = &(const SsLensGuide){sharpness, depth_of},
    .render = render,
    .check = check,
};
