#include "engine/effects/effect.h"

#include "engine/base/text.h"

#include <glib/gstdio.h>

const char *const ss_method_names[] = {N_("best"), N_("paper"), NULL};

SsEffect *ss_effect_new(const SsEffectType *type)
{
    SsEffect *effect = g_new(SsEffect, 1);
    *effect = (SsEffect){.type = type,
                         .enabled = true,
                         .values = g_new0(SsValue, type->param_count),
                         .regions = ss_regions_new()};
    for (int i = 0; i < type->param_count; i++) {
        ss_effect_reset(effect, i);
    }
    return effect;
}

SsEffect *ss_effect_copy(const SsEffect *effect)
{
    SsEffect *copy = ss_effect_new(effect->type);
    copy->enabled = effect->enabled;
    for (int i = 0; i < effect->type->param_count; i++) {
        const SsValue *value = &effect->values[i];
        g_free(copy->values[i].text);
        copy->values[i] =
            (SsValue){value->number, value->keys ? g_array_copy(value->keys) : NULL, g_strdup(value->text)};
    }
    for (guint i = 0; i < effect->regions->len; i++) {
        g_ptr_array_add(copy->regions, ss_region_copy(g_ptr_array_index(effect->regions, i)));
    }
    return copy;
}

static void clear_value(SsValue *value)
{
    g_clear_pointer(&value->keys, g_array_unref);
    g_clear_pointer(&value->text, g_free);
}

void ss_effect_free(SsEffect *effect)
{
    for (int i = 0; i < effect->type->param_count; i++) {
        clear_value(&effect->values[i]);
    }
    g_ptr_array_unref(effect->regions);
    g_free(effect->values);
    g_free(effect);
}

int ss_effect_find_param(const SsEffectType *type, const char *name, GError **error)
{
    g_autofree const char **names = g_new0(const char *, type->param_count + 1);
    for (int i = 0; i < type->param_count; i++) {
        names[i] = type->params[i].name;
    }
    const int index = ss_choice_index(names, name);
    if (index < 0) {
        g_autofree char *choices = ss_join_choices(names);
        ss_fail_usage(error, _("The effect %s has no parameter “%s”; choose %s."), type->name, name, choices);
    }
    return index;
}

int ss_effect_find_role(const SsEffectType *type, SsParamRole role)
{
    int index = type->param_count - 1;
    while (index >= 0 && type->params[index].role != role) {
        index--;
    }
    return index;
}

static bool parse_one(const SsEffectType *type, const SsParam *param, const char *text, double *number,
                      GError **error)
{
    if (param->kind == SS_PARAM_CHOICE) {
        *number = ss_choice_index(param->choices, text);
        g_autofree char *choices = ss_join_choices(param->choices);
        return *number >= 0 || ss_fail_usage(error, _("The %s of %s cannot be “%s”; choose %s."), param->name,
                                             type->name, text, choices);
    }
    if (ss_parse_number(text, number) && *number >= param->min && *number <= param->max &&
        (param->kind != SS_PARAM_WHOLE || *number == floor(*number))) {
        return true;
    }
    return ss_fail_usage(error,
                         param->kind == SS_PARAM_WHOLE
                             ? _("The %s of %s cannot be “%s”; give a whole number from %g to %g.")
                             : _("The %s of %s cannot be “%s”; give a number from %g to %g."),
                         param->name, type->name, text, param->min, param->max);
}

static GArray *parse_keys(const SsEffectType *type, const SsParam *param, const char *text, GError **error)
{
    g_autoptr(GArray) keys = ss_keys_parse(text, 0, SS_EASING_SMOOTH);
    if (!keys) {
        ss_fail_usage(error,
                      _("“%s” are not keyframes for the %s of %s; write FRAME:VALUE,FRAME:VALUE with rising "
                        "frames, and :linear or :hold after a value if you like."),
                      text, param->name, type->name);
    }
    for (guint i = 0; keys && i < keys->len; i++) {
        double *value = &g_array_index(keys, SsKey, i).value;
        g_autoptr(GString) number = g_string_new(NULL);
        ss_append_number(number, *value);
        if (!parse_one(type, param, number->str, value, error)) {
            return NULL;
        }
    }
    return g_steal_pointer(&keys);
}

bool ss_effect_set(SsEffect *effect, const char *name, const char *text, GError **error)
{
    const int index = ss_effect_find_param(effect->type, name, error);
    if (index < 0) {
        return false;
    }
    const SsParam *param = &effect->type->params[index];
    SsValue value = {.number = param->initial};
    if (param->kind == SS_PARAM_TEXT) {
        if (param->check_text && !param->check_text(text, error)) {
            return false;
        }
        value.text = g_strdup(text);
    } else if (param->animatable && strchr(text, ':')) {
        value.keys = parse_keys(effect->type, param, text, error);
        if (!value.keys) {
            return false;
        }
    } else if (!parse_one(effect->type, param, text, &value.number, error)) {
        return false;
    }
    clear_value(&effect->values[index]);
    effect->values[index] = value;
    return true;
}

void ss_effect_set_number(SsEffect *effect, int param, int frame, double number)
{
    const SsParam *described = &effect->type->params[param];
    if (described->kind != SS_PARAM_CHOICE) {
        /* Few enough digits that a saved project holds the very same number. */
        const double steps = described->kind == SS_PARAM_WHOLE ? 1 : 1e4;
        number = CLAMP(round(number * steps) / steps, described->min, described->max);
    }
    if (effect->values[param].keys) {
        ss_keys_put(effect->values[param].keys, (SsKey){.frame = frame, .value = number});
    } else {
        effect->values[param].number = number;
    }
}

void ss_effect_reset(SsEffect *effect, int param)
{
    clear_value(&effect->values[param]);
    effect->values[param] = (SsValue){effect->type->params[param].initial, NULL,
                                      g_strdup(effect->type->params[param].initial_text)};
}

char *ss_effect_format(const SsEffect *effect, int param)
{
    const SsValue *value = &effect->values[param];
    if (effect->type->params[param].kind == SS_PARAM_CHOICE) {
        return g_strdup(effect->type->params[param].choices[(int)value->number]);
    }
    if (value->text || value->keys) {
        return value->text ? g_strdup(value->text) : ss_keys_format(value->keys, SS_EASING_SMOOTH);
    }
    GString *text = g_string_new(NULL);
    ss_append_number(text, value->number);
    return g_string_free(text, FALSE);
}

double ss_effect_value(const SsEffect *effect, int param, int frame)
{
    const SsValue *value = &effect->values[param];
    return value->keys ? ss_keys_value(value->keys, frame) : value->number;
}

bool ss_effect_has_methods(const SsEffectType *type)
{
    return type->param_count > 0 && type->params[0].choices == ss_method_names;
}

bool ss_effect_is_paper(const SsEffect *effect)
{
    return ss_effect_has_methods(effect->type) && (int)effect->values[0].number == SS_METHOD_PAPER;
}

guint64 ss_effect_hash(const SsEffect *effect, guint ignored, guint64 seed)
{
    guint64 hash = ss_hash_text(seed, effect->type->name);
    for (int i = 0; i < effect->type->param_count; i++) {
        g_autofree char *text = ss_effect_format(effect, i);
        hash = ss_hash_text(hash, ignored >> i & 1 ? "" : text);
        GStatBuf status;
        /* A file is often repainted and saved under the same name. */
        if (effect->type->params[i].role == SS_ROLE_FILE && *text && g_stat(text, &status) == 0) {
            hash = ss_hash_bytes(hash, &status.st_mtim, sizeof status.st_mtim);
        }
    }
    return ss_regions_hash(effect->regions, hash);
}

const char *ss_effect_lacks(const SsEffect *effect)
{
    return effect->type->lacks ? effect->type->lacks(effect) : NULL;
}

bool ss_effect_check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    if (ss_effect_needs_regions(effect->type) && !ss_regions_select_any(effect->regions)) {
        return ss_fail_usage(error,
                             _("The effect %s does not know what to work on; draw a box or a mask for it, or "
                               "give it a --subject, --rect, --shape, --mask or --box."),
                             effect->type->name);
    }
    if (ss_effect_lacks(effect)) {
        return ss_fail_usage(error, "%s", ss_effect_lacks(effect));
    }
    for (guint i = 0; i < effect->regions->len; i++) {
        if (!ss_region_check(g_ptr_array_index(effect->regions, i), clip, error)) {
            return false;
        }
    }
    return !effect->type->check || effect->type->check(effect, clip, error);
}

bool ss_effect_needs_regions(const SsEffectType *type)
{
    return type->regions >= SS_REGIONS_SHOWN;
}

SsNeeds ss_effect_needs(const SsEffect *effect)
{
    const int usual_frames = 45;
    const int usual_scratch_bytes = 130;
    SsNeeds needs = effect->type->needs(effect);
    needs.frames = needs.frames ? needs.frames : usual_frames;
    needs.scratch_bytes = needs.scratch_bytes ? needs.scratch_bytes : usual_scratch_bytes;
    for (guint i = 0; i < effect->regions->len; i++) {
        const SsRegion *region = g_ptr_array_index(effect->regions, i);
        if (region->kind == SS_REGION_DEPTH) {
            needs.analysis = SS_ANALYSIS_DISTANCES;
        } else if (region->kind == SS_REGION_MOVERS) {
            needs.analysis = MAX(needs.analysis, SS_ANALYSIS_MOVERS);
        } else if (ss_region_needs_cameras(region)) {
            needs.analysis = MAX(needs.analysis, SS_ANALYSIS_CAMERAS);
        }
    }
    needs.is_local &= effect->regions->len == 0;
    return needs;
}
