#include "engine/effects/exposure/exposure.h"

enum { METHOD, PRESET, CURVE, TIME, BLEND, LENGTH, SIGMA_ORDER };
enum { PRESET_CURVE, PRESET_LONG_EXPOSURE, PRESET_TRAILS, PRESET_ACTION_SHOT };
enum { TIME_RELATIVE, TIME_TIMELINE };

static const char *const preset_names[] = {N_("curve"), N_("long-exposure"), N_("trails"), N_("action-shot"),
                                           NULL};
static const char *const time_names[] = {N_("relative"), N_("timeline"), NULL};
static const char *const blend_names[] = {N_("average"), N_("streaks"), N_("copies"), NULL};

static bool check_curve(const char *text, GError **error)
{
    g_autoptr(GArray) keys = ss_keys_parse(text, -SS_MOST_FRAMES, SS_EASING_LINEAR);
    double least = 0;
    double most = 0;
    for (guint i = 0; keys && i < keys->len; i++) {
        least = fmin(least, g_array_index(keys, SsKey, i).value);
        most = fmax(most, g_array_index(keys, SsKey, i).value);
    }
    return (least >= 0 && most > 0 && most <= 1) ||
           ss_fail_usage(error,
                         _("“%s” is not a shutter curve; write FRAME:WEIGHT,FRAME:WEIGHT with rising "
                           "frames and weights from 0 to 1, not all 0."),
                         text);
}

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [PRESET] = {.name = "preset",
                .label = N_("Preset"),
                .help = N_("The drawn curve, or one of the three effects that are shutters."),
                .kind = SS_PARAM_CHOICE,
                .choices = preset_names,
                .role = SS_ROLE_SHUTTER_PRESET},
    [CURVE] = {.name = "curve",
               .label = N_("Curve"),
               .help =
                   N_("FRAME:WEIGHT points, joined by straight lines. Outside them the shutter is closed."),
               .kind = SS_PARAM_TEXT,
               .initial_text = "-16:0,0:1",
               .check_text = check_curve,
               .advanced = true,
               .role = SS_ROLE_SHUTTER_CURVE},
    [TIME] = {.name = "time",
              .label = N_("Time"),
              .help = N_("Whether the curve's frames count from each frame or from the clip's start."),
              .kind = SS_PARAM_CHOICE,
              .choices = time_names,
              .role = SS_ROLE_SHUTTER_TIME},
    [BLEND] = {.name = "blend",
               .label = N_("Blend"),
               .help = N_("Add up all light, or lay only what moves over the frame, smeared or sharp."),
               .kind = SS_PARAM_CHOICE,
               .choices = blend_names},
    [LENGTH] = {.name = "length",
                .label = N_("Length"),
                .help = N_("A preset's length, or its interval."),
                .unit = N_("frames"),
                .min = 2,
                .max = 240,
                .initial = 21,
                .animatable = true,
                .advanced = true},
    [SIGMA_ORDER] = SS_SIGMA_ORDER_PARAM,
};

static SsShutter shutter_from_curve(SsWork *work, const SsStage *stage, int frame)
{
    const SsEffect *effect = stage->effect;
    g_autoptr(GArray) curve = ss_keys_parse(effect->values[CURVE].text, -SS_MOST_FRAMES, SS_EASING_LINEAR);
    const SsKey *key = (const SsKey *)curve->data;
    const SsKey *last = key + curve->len - 1;
    const int origin = (int)ss_effect_value(effect, TIME, frame) == TIME_RELATIVE ? frame : 0;
    const SsSolvedFrame solved = ss_source_solved(work, stage->input, frame);
    const SsShutter shutter = ss_shutter_new(
        (SsShutterBlend)ss_effect_value(effect, BLEND, frame),
        (SsWindow){MAX(origin + key->frame, solved.shot_first), MIN(origin + last->frame, solved.shot_last)});
    for (int source = shutter.window.first; source <= shutter.window.last; source++) {

        shutter.weights[source - shutter.window.first] = (float)ss_keys_value(curve, source - origin);
    }
    return shutter;
}

static SsShutter shutter_for(SsWork *work, const SsStage *stage, int frame)
{
    const double length = ss_effect_value(stage->effect, LENGTH, frame);
    switch ((int)ss_effect_value(stage->effect, PRESET, frame)) {
    case PRESET_LONG_EXPOSURE:
        return ss_shutter_box(work, stage, frame, length);
    case PRESET_TRAILS:
        return ss_shutter_decay(work, stage, frame, length, SS_USUAL_STREAK_OPACITY);
    case PRESET_ACTION_SHOT:
        return ss_shutter_impulses(work, stage, frame, (int)length, SS_USUAL_COPIES, false, 1);
    default:
        return shutter_from_curve(work, stage, frame);
    }
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    g_auto(SsShutter) shutter = shutter_for(work, stage, frame);
    return shutter.window.first <= shutter.window.last
               ? ss_shutter_render(work, stage, frame, original, &shutter,
                                   ss_effect_value(stage->effect, SIGMA_ORDER, frame))
               : ss_image_ref(original);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .is_local = true};
}

const SsEffectType ss_effect_shutter = {
    .name = "shutter",
    .label = N_("Shutter"),
    .help = N_("Opens the shutter by any curve over time."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .regions = SS_REGIONS_GUIDE,
    .render = render,
};
