#include "engine/gather/shutter.h"

#include "engine/base/text.h"

enum { METHOD, PRESET, CURVE, TIME, BLEND, LENGTH, SIGMA_ORDER };
enum { PRESET_CURVE, PRESET_LONG_EXPOSURE, PRESET_TRAILS, PRESET_ACTION_SHOT };
enum { TIME_RELATIVE, TIME_TIMELINE };

static const char *const preset_names[] = {"curve", "long-exposure", "trails", "action-shot", NULL};
static const char *const time_names[] = {"relative", "timeline", NULL};
static const char *const blend_names[] = {"average", "streaks", "copies", NULL};

/* SsKey, or NULL if the text is no curve. */
static GArray *parse_curve(const char *text)
{
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(SsKey));
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    double total = 0;
    for (char **item = items; *item; item++) {
        g_auto(GStrv) parts = g_strsplit(*item, ":", 2);
        SsKey key;
        if (g_strv_length(parts) != 2 ||
            !ss_parse_int(g_strstrip(parts[0]), -SS_MOST_FRAMES, SS_MOST_FRAMES, &key.frame) ||
            !ss_parse_number(g_strstrip(parts[1]), &key.value) || key.value < 0 || key.value > 1 ||
            (keys->len && key.frame <= g_array_index(keys, SsKey, keys->len - 1).frame)) {
            return NULL;
        }
        g_array_append_val(keys, key);
        total += key.value;
    }
    return total > 0 ? g_steal_pointer(&keys) : NULL;
}

static bool check_curve(const char *text, GError **error)
{
    g_autoptr(GArray) keys = parse_curve(text);
    return keys || ss_fail_usage(error,
                                 _("“%s” is not a shutter curve; write FRAME:WEIGHT,FRAME:WEIGHT with rising "
                                   "frames and weights from 0 to 1, not all 0."),
                                 text);
}

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [PRESET] = {.name = "preset",
                .label = N_("Preset"),
                .help = N_("The curve below, or one of the three effects that are shutters."),
                .kind = SS_PARAM_CHOICE,
                .choices = preset_names},
    [CURVE] = {.name = "curve",
               .label = N_("Curve"),
               .help =
                   N_("FRAME:WEIGHT points, joined by straight lines. Outside them the shutter is closed."),
               .kind = SS_PARAM_TEXT,
               .initial_text = "-16:0,0:1",
               .check_text = check_curve},
    [TIME] = {.name = "time",
              .label = N_("Time"),
              .help = N_("Whether the curve's frames count from each frame or from the clip's start."),
              .kind = SS_PARAM_CHOICE,
              .choices = time_names},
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

static SsShutter shutter_from_curve(SsWork *work, const SsEffect *effect, int frame)
{
    g_autoptr(GArray) curve = parse_curve(effect->values[CURVE].text);
    const SsKey *key = (const SsKey *)curve->data;
    const SsKey *last = key + curve->len - 1;
    const int origin = ss_effect_value(effect, TIME, frame) == TIME_RELATIVE ? frame : 0;
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const SsShutter shutter = ss_shutter_new((SsShutterBlend)ss_effect_value(effect, BLEND, frame),
                                             (SsWindow){MAX(origin + key->frame, solved->shot_first),
                                                        MIN(origin + last->frame, solved->shot_last)});
    for (int source = shutter.window.first; source <= shutter.window.last; source++) {
        while (key < last && key[1].frame <= source - origin) {
            key++;
        }
        const double slope = key < last ? (key[1].value - key->value) / (key[1].frame - key->frame) : 0;
        shutter.weights[source - shutter.window.first] =
            (float)(key->value + slope * (source - origin - key->frame));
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
        return ss_shutter_decay(work, stage, frame, length, 0.4);
    case PRESET_ACTION_SHOT:
        return ss_shutter_impulses(work, frame, (int)length, 8, false, 1);
    default:
        return shutter_from_curve(work, stage->effect, frame);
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

const SsEffectType ss_effect_shutter = {
    .name = "shutter",
    .label = N_("Shutter"),
    .help = N_("Opens the shutter by any curve over time."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .render = render,
    .reads_regions = true,
};
