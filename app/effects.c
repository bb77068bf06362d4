#include "app/options.h"
#include "engine/base/json.h"
#include "engine/base/text.h"

static const SsOption options[] = {{"json", 0, NULL, N_("print JSON")}, {0}};

static JsonObject *describe_param(const SsParam *param)
{
    const char *const kinds[] = {[SS_PARAM_NUMBER] = "number",
                                 [SS_PARAM_WHOLE] = "integer",
                                 [SS_PARAM_CHOICE] = "choice",
                                 [SS_PARAM_TEXT] = "text"};
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "name", param->name);
    json_object_set_string_member(object, "type", kinds[param->kind]);
    json_object_set_string_member(object, "help", _(param->help));
    json_object_set_string_member(object, "unit", param->unit ? param->unit : "");
    json_object_set_boolean_member(object, "animatable", param->animatable);
    if (param->kind == SS_PARAM_CHOICE) {
        JsonArray *choices = json_array_new();
        for (const char *const *choice = param->choices; *choice; choice++) {
            json_array_add_string_element(choices, *choice);
        }
        json_object_set_array_member(object, "choices", choices);
        json_object_set_string_member(object, "default", param->choices[(int)param->initial]);
    } else if (param->kind == SS_PARAM_TEXT) {
        json_object_set_string_member(object, "default", param->initial_text);
    } else {
        json_object_set_double_member(object, "min", param->min);
        json_object_set_double_member(object, "max", param->max);
        json_object_set_double_member(object, "default", param->initial);
    }
    return object;
}

static JsonObject *describe_type(const SsEffectType *type)
{
    JsonArray *params = json_array_new();
    for (int i = 0; i < type->param_count; i++) {
        json_array_add_object_element(params, describe_param(&type->params[i]));
    }
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "name", type->name);
    json_object_set_string_member(object, "help", _(type->help));
    json_object_set_array_member(object, "parameters", params);
    return object;
}

static char *json_for(const SsEffectType *only)
{
    if (only) {
        return ss_json_print_object(describe_type(only));
    }
    JsonArray *types = json_array_new();
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        json_array_add_object_element(types, describe_type(*type));
    }
    return ss_json_print_array(types);
}

static char *describe_range(const SsParam *param)
{
    if (param->kind == SS_PARAM_TEXT) {
        return g_strdup(_("text"));
    }
    return param->kind == SS_PARAM_CHOICE
               ? ss_join_choices(param->choices)
               : g_strdup_printf(_("%g to %g%s%s"), param->min, param->max, param->unit ? " " : "",
                                 param->unit ? _(param->unit) : "");
}

static void print_params(const SsEffectType *type)
{
    g_autoptr(SsEffect) effect = ss_effect_new(type);
    printf("%s: %s\n", type->name, _(type->help));
    for (int i = 0; i < type->param_count; i++) {
        const SsParam *param = &type->params[i];
        g_autofree char *initial = ss_effect_format(effect, i);
        g_autofree char *range = describe_range(param);
        printf("\n  %s=%s  (%s%s)\n      %s\n", param->name, initial, range,
               param->animatable ? _("; takes keyframes") : "", _(param->help));
    }
}

static bool run(const SsArguments *arguments, GError **error)
{
    const SsEffectType *only = arguments->operand ? ss_effect_type_find(arguments->operand, error) : NULL;
    if (arguments->operand && !only) {
        return false;
    }
    if (ss_arguments_get(arguments, "json")) {
        g_autofree char *text = json_for(only);
        fputs(text, stdout);
    } else if (only) {
        print_params(only);
    } else {
        for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
            printf("%-14s %s\n", (*type)->name, _((*type)->help));
        }
    }
    return true;
}

const SsCommand ss_command_effects = {"effects",
                                      "effects [NAME] [--json]",
                                      N_("List the effects, or one effect's parameters."),
                                      options,
                                      NULL,
                                      false,
                                      run};
