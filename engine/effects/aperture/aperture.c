#include "engine/depth/depth.h"
#include "engine/effects/aperture/behind.h"
#include "engine/effects/aperture/guess.h"
#include "engine/effects/aperture/params.h"
#include "engine/effects/stage.h"
#include "engine/gather/splat.h"

/* Of the width: a blur radius that still looks sharp. */
#define SHARP_CIRCLE 0.0015F
/* Of the blur: what the far background gets behind a picked mover. */
#define MOVER_SHARE 0.5F
/* In frames. */
#define USUAL_WINDOW 10
#define PAPER_WINDOW 60
/* In pixels: the paper's cones are sampled too thinly beyond it. */
#define LARGEST_CONE 62.0F
/* Depth has no finer edges to give. */
#define DEPTH_PIXELS 420000

static SsCast cast_of(const SsStage *stage)
{
    SsCast cast = ss_stage_cast(stage);
    ss_picks_parse(stage->effect->values[SS_LENS_POINTS].text, &cast.picks);
    return cast;
}

static SsPull pull_of(const SsEffect *effect)
{
    return (SsPull){(SsFocusShape)ss_effect_value(effect, SS_LENS_SURFACE, 0),
                    (int)ss_effect_value(effect, SS_LENS_PULL, 0),
                    (float)ss_effect_value(effect, SS_LENS_EASE, 0)};
}

static SsImage *depth_of(SsWork *work, const SsStage *stage, int frame)
{
    g_auto(SsCast) cast = cast_of(stage);
    return ss_depth_with_movers(work, stage->input, &cast, frame);
}

static SsFocus focus_of(SsWork *work, const SsStage *stage, const SsCast *cast, int frame)
{
    const SsEffect *effect = stage->effect;
    const double distance = ss_effect_value(effect, SS_LENS_FOCUS, frame);
    SsFocus focus = distance > 0 ? (SsFocus){.plane = {1 / fmaxf((float)distance, SS_NEAR)}}
                                 : ss_focus_through(work, cast, frame, pull_of(effect));
    const float lean = focus.plane[0] * (float)stage->output.size.width /
                       ss_source_camera(work, &stage->output, frame).lens.focal_x;
    focus.plane[1] += lean * tanf((float)ss_effect_value(effect, SS_LENS_SWING, frame) * SS_PI / 180);
    focus.plane[2] += lean * tanf((float)ss_effect_value(effect, SS_LENS_TILT, frame) * SS_PI / 180);
    return focus;
}

/* The depth that the blur's width stands for. It is set on one frame, so that it stays the same while the
 * focus moves. Someone who picks a mover wants it to stand out, however far off it is. */
static float span_of(SsWork *work, const SsCast *cast, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsWindow shot = ss_source_shot(work, &footage, frame);
    const SsDepthRange range = ss_scenery_range(work, &footage, cast, (shot.first + shot.last) / 2);
    for (int i = 0; i < cast->picks.count; i++) {
        const SsMover mover =
            ss_pick_counts(work, cast, i, frame) ? ss_mover_under(work, &footage, cast, i) : (SsMover){0};
        if (mover.subject) {
            const int picked = CLAMP(cast->picks.picks[i].frame, shot.first, shot.last);
            const float apart = ss_mover_inverse_depth(work, &footage, cast, mover, picked) -
                                ss_scenery_range(work, &footage, cast, picked).farthest;
            const float whole = range.nearest - range.farthest + 0.02F * range.nearest;
            return ss_clamp(apart / MOVER_SHARE, 0.3F * whole, 1.5F * whole);
        }
    }
    return fmaxf(range.nearest - range.farthest, 0.3F * range.nearest + 0.01F);
}

static SsOptic optic_with(const SsStage *stage, int frame, SsFocus focus, float span)
{
    const SsEffect *effect = stage->effect;
    const float radius =
        (float)(ss_effect_value(effect, SS_LENS_BLUR, frame) * SS_USUAL_STOP /
                ss_effect_value(effect, SS_LENS_STOP, frame) * stage->output.size.width / 200);
    return (SsOptic){focus, radius / span, 1.3F * radius,
                     (float)ss_effect_value(effect, SS_LENS_BLOOM, frame),
                     (SsOpening)ss_effect_value(effect, SS_LENS_SHAPE, frame)};
}

static SsOptic optic_of(SsWork *work, const SsStage *stage, const SsCast *cast, int frame)
{
    return optic_with(stage, frame, focus_of(work, stage, cast, frame), span_of(work, cast, frame));
}

static SsImage *gather_cones(SsWork *work, const SsStage *stage, int frame, const SsOptic *optic)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, SS_LENS_WINDOW, PAPER_WINDOW);
    const SsCamera camera = ss_source_camera(work, &stage->output, frame);
    g_autoptr(SsImage) totals = ss_floats_filled(work->device, stage->output.size, SS_TOTAL_LAYERS, 0);
    for (int source = window.first; source <= window.last; source++) {
        g_autoptr(SsImage) samples = ss_splat_frame_samples(work, stage->input, source, &camera, 0, NULL);
        if (!samples) {
            return NULL;
        }
        g_auto(SsFiledSamples) filed = ss_splat_file_samples(samples, stage->output.size);
        SS_LAUNCH_OVER(work->device, SsConeGather, stage->output.size, .slots = filed.slots->plane,
                       .totals = totals->plane, .focus = optic->focus, .gain = optic->gain,
                       .largest = optic->largest);
    }
    return g_steal_pointer(&totals);
}

/* False on failure. */
static bool find_layers(SsWork *work, const SsStage *stage, const SsCast *cast, int frame,
                        SsLensLayers *layers)
{
    const SsSize size = stage->output.size;
    /* A sensor or a network has measured the movers too. */
    if (ss_scene_given(work->scene)->depth_files &&
        ss_solved_frame_has_depth(ss_source_solved(work, stage->input, frame))) {
        layers->bodies = ss_bodies_new();
        layers->depth = ss_source_pixel_depth(work, stage->input, frame);
    } else {
        g_autoptr(SsImage) guide =
            ss_picture_shrunk(layers->picture, ss_size_within(ss_size_halved(size), DEPTH_PIXELS));
        layers->bodies = ss_bodies_on(work, cast, frame, size);
        layers->depth = ss_scenery_behind_movers(work, stage->input, cast, layers->bodies, guide, frame);
    }
    return ss_work_continues(work);
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    if (ss_effect_value(stage->effect, SS_LENS_BLUR, frame) <= 0) {
        return ss_image_ref(original);
    }
    g_auto(SsCast) cast = cast_of(stage);
    SsOptic optic = optic_of(work, stage, &cast, frame);
    if (ss_effect_is_paper(stage->effect) && !stage->is_sketch) {
        optic.largest = fminf(optic.largest, LARGEST_CONE);
        g_autoptr(SsImage) totals = gather_cones(work, stage, frame, &optic);
        return totals ? ss_totals_resolve(work, totals, original) : NULL;
    }
    g_auto(SsLensLayers) layers = {ss_image_ref(original), .view = stage->area};
    if (!find_layers(work, stage, &cast, frame, &layers)) {
        return NULL;
    }
    layers.world = ss_world_behind(
        work, &layers, &optic, stage->input, &cast, frame,
        stage->is_sketch ? (SsWindow){frame, frame}
                         : ss_stage_chosen_window(work, stage, frame, SS_LENS_WINDOW, USUAL_WINDOW));
    return ss_defocus(work, &layers, &optic);
}

static SsImage *sharpness(SsWork *work, const SsStage *stage, int frame, SsFocus *focus)
{
    g_auto(SsCast) cast = cast_of(stage);
    const SsOptic optic = optic_of(work, stage, &cast, frame);
    g_autoptr(SsImage) depth = depth_of(work, stage, frame);
    if (!depth) {
        return NULL;
    }
    *focus = optic.focus;
    SsImage *sharp = ss_floats_new(work->device, stage->output.size, 1);
    SS_LAUNCH_OVER(work->device, SsInFocus, stage->output.size, .depth = depth->plane, .sharp = sharp->plane,
                   .focus = optic.focus,
                   .gain = optic.gain / (SHARP_CIRCLE * (float)stage->output.size.width));
    return sharp;
}

static SsSighting sighting(SsWork *work, const SsStage *stage, int pick, int frame)
{
    g_auto(SsCast) cast = cast_of(stage);
    return ss_pick_counts(work, &cast, pick, frame) ? ss_pick_seen_from(work, &cast, pick, frame)
                                                    : (SsSighting){0};
}

/* The record holds nothing. It tells that the cache has all that the frame rests on. */
static SsRecord *make_prepared(SsWork *work, SsRequest request)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsCast *cast = request.user;
    const SsMovers movers = ss_movers_on(work, &footage, cast, request.frame);
    for (int i = 0; i < movers.count; i++) {
        ss_mover_inverse_depth(work, &footage, cast, movers.movers[i], request.frame);
    }
    ss_focus_through(work, cast, request.frame, (SsPull){SS_FOCUS_FOLLOWS});
    const float span = span_of(work, cast, request.frame);
    ss_image_unref(ss_scenery_depth(work, &footage, cast, request.frame));
    return SS_RECORD_OF(span);
}

static SsRequest request_to_prepare(const SsCast *cast, int frame)
{
    return (SsRequest){.frame = frame, .key = ss_cast_hash(cast), .user = cast, .keeping = SS_KEEP_ON_DISK};
}

static void prepare(SsWork *work, const SsStage *stage, int frame)
{
    g_auto(SsCast) cast = cast_of(stage);
    g_autoptr(SsRecord) prepared = ss_cached(work, make_prepared, request_to_prepare(&cast, frame));
}

static bool is_ready(SsWork *work, const SsStage *stage, int frame)
{
    g_auto(SsCast) cast = cast_of(stage);
    return ss_cache_state(work->cache, ss_request_key(make_prepared, request_to_prepare(&cast, frame))) ==
           SS_CACHE_READY;
}

static SsImage *sketch(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    if (is_ready(work, stage, frame)) {
        return render(work, stage, frame, original);
    }
    g_auto(SsCast) cast = cast_of(stage);
    if (cast.picks.count == 0) {
        return ss_image_ref(original);
    }
    g_auto(SsLensLayers) layers = {ss_image_ref(original)};
    const float focus = ss_lens_layers_guess(work, &layers, &cast, frame, pull_of(stage->effect));
    const SsOptic optic = optic_with(stage, frame, (SsFocus){.plane = {focus}}, 1 / MOVER_SHARE);
    layers.world = ss_world_behind(work, &layers, &optic, NULL, NULL, frame, (SsWindow){frame, frame});
    return ss_defocus(work, &layers, &optic);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_DISTANCES};
}

const SsEffectType ss_effect_aperture = {
    .name = "aperture",
    .label = N_("Aperture"),
    .help = N_("Gives the shallow depth of field of a large lens, with a focus that follows its point."),
    .params = ss_lens_params,
    .param_count = SS_LENS_PARAMS,
    .needs = needs,
    .lens = &(const SsLensGuide){sharpness, depth_of, sighting, prepare},
    .sketcher = &(const SsSketcher){sketch, is_ready},
    .render = render,
    .check = ss_lens_check,
};
