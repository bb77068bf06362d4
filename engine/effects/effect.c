#include "engine/effects/effect.h"

#include "engine/base/text.h"

const char *const ss_method_names[] = {"best", "paper", NULL};

SsEffect *ss_effect_new(const SsEffectType *type)
{
    SsEffect *effect = g_new(SsEffect, 1);
    *effect = (SsEffect){.type = type,
                         .enabled = true,
                         .values = g_new0(SsValue, type->param_count),
                         .regions = g_ptr_array_new_with_free_func((GDestroyNotify)ss_region_free)};
    for (int i = 0; i < type->param_count; i++) {
        effect->values[i] = (SsValue){type->params[i].initial, NULL, g_strdup(type->params[i].initial_text)};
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
    g_autoptr(GArray) keys = g_array_new(FALSE, FALSE, sizeof(SsKey));
    g_auto(GStrv) items = g_strsplit(text, ",", -1);
    for (char **item = items; *item; item++) {
        g_auto(GStrv) parts = g_strsplit(*item, ":", 2);
        const int earliest = keys->len ? g_array_index(keys, SsKey, keys->len - 1).frame + 1 : 0;
        SsKey key;
        if (g_strv_length(parts) != 2 ||
            !ss_parse_int(g_strstrip(parts[0]), earliest, SS_MOST_FRAMES + 1, &key.frame) ||
            key.frame > SS_MOST_FRAMES) {
            ss_fail_usage(error,
                          _("“%s” is not a keyframe for the %s of %s; write FRAME:VALUE,FRAME:VALUE with "
                            "rising frames."),
                          *item, param->name, type->name);
            return NULL;
        }
        if (!parse_one(type, param, g_strstrip(parts[1]), &key.value, error)) {
            return NULL;
        }
        g_array_append_val(keys, key);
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
        if (!param->check_text(text, error)) {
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

char *ss_effect_format(const SsEffect *effect, int param)
{
    const SsValue *value = &effect->values[param];
    if (effect->type->params[param].kind == SS_PARAM_CHOICE) {
        return g_strdup(effect->type->params[param].choices[(int)value->number]);
    }
    if (value->text) {
        return g_strdup(value->text);
    }
    GString *text = g_string_new(NULL);
    for (guint i = 0; value->keys && i < value->keys->len; i++) {
        g_string_append_printf(text, i ? ",%d:" : "%d:", g_array_index(value->keys, SsKey, i).frame);
        ss_append_number(text, g_array_index(value->keys, SsKey, i).value);
    }
    if (!value->keys) {
        ss_append_number(text, value->number);
    }
    return g_string_free(text, FALSE);
}

double ss_effect_value(const SsEffect *effect, int param, int frame)
{
    const SsValue *value = &effect->values[param];
    if (!value->keys) {
        return value->number;
    }
    const SsKey *keys = (const SsKey *)value->keys->data;
    guint next = 0;
    while (next < value->keys->len && keys[next].frame <= frame) {
        next++;
    }
    if (next == 0 || next == value->keys->len) {
        return keys[next ? next - 1 : 0].value;
    }
    const SsKey *from = &keys[next - 1];
    const double share = (double)(frame - from->frame) / (keys[next].frame - from->frame);
    return from->value + (keys[next].value - from->value) * share * share * (3 - 2 * share);
}

bool ss_effect_is_paper(const SsEffect *effect)
{
    return effect->values[0].number == SS_METHOD_PAPER;
}

guint64 ss_effect_hash(const SsEffect *effect, guint64 seed)
{
    guint64 hash = ss_hash_text(seed, effect->type->name);
    for (int i = 0; i < effect->type->param_count; i++) {
        g_autofree char *text = ss_effect_format(effect, i);
        hash = ss_hash_text(hash, text);
    }
    for (guint i = 0; i < effect->regions->len; i++) {
        hash = ss_region_hash(g_ptr_array_index(effect->regions, i), hash);
    }
    return hash;
}

bool ss_effect_check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    if (effect->type->needs_regions && effect->regions->len == 0) {
        return ss_fail_usage(
            error,
            _("The effect %s does not know what to work on; give it a --mask, --rect, --shape or --box."),
            effect->type->name);
    }
    for (guint i = 0; i < effect->regions->len; i++) {
        if (!ss_region_check(g_ptr_array_index(effect->regions, i), clip, error)) {
            return false;
        }
    }
    return !effect->type->check || effect->type->check(effect, clip, error);
}
