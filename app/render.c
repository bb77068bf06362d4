#include "app/shared.h"
#include "app/terminal.h"

#include "app/layer_options.h"
#include "app/output_options.h"
#include "engine/export/export.h"
#include "engine/project/named_layers.h"
#include "engine/project/preset.h"
#include "engine/project/project_paths.h"
#include "engine/project/readiness.h"

static const SsOption options[] = {
    SS_OUTPUT_OPTIONS,
    {"effect", 0, "NAME", N_("add an effect; see “scenespace effects”")},
    {"preset", 0, "NAME|FILE", N_("add the effects of a preset")},
    {"set", 0, "KEY=VALUE", N_("set a parameter of the effect before it")},
    {"subject", 0, "FRAME:X,Y,W,H[;...]",
     N_("give that effect the thing in this rectangle, outlined through its shot")},
    {"name", 0, "NAME", N_("name that new layer")},
    {"layer", 0, "NAME", N_("a layer that has a name already; see “scenespace layers”")},
    {"movers", 0, NULL, N_("every layer that moves")},
    {"keep", 0, "FRAME:X,Y,W,H|NAME", N_("a layer that the effect must leave as it was filmed")},
    {"mask", 0, "PATH", N_("a mask: images or a video; what is not black is selected")},
    {"box", 0, "X,Y,Z,W,H,D[,RX,RY,RZ]", N_("a box in the scene, by its centre, size and turn in degrees")},
    {"rect", 0, "FRAME:X,Y,W,H", N_("a box fitted to the object that fills this rectangle")},
    {"shape", 0, "KIND:FRAME:NUMBERS[;...]",
     N_("a rectangle, ellipse (X,Y,W,H) or polygon (X,Y,...), with keyframes")},
    {"depth-range", 0, "NEAR,FAR", N_("all that lies between two distances, in scene units")},
    {"carry", 0, "scene|track", N_("carry the shape before it through the clip: still, or moving")},
    {"grow", 0, "PIXELS", N_("widen the region before it; negative narrows")},
    {"feather", 0, "PIXELS", N_("soften its edge")},
    {"invert", 0, NULL, N_("select everything else")},
    {"save-project", 0, "FILE", N_("also write a .scenespace project; -o may then be left out")},
    {"save-preset", 0, "NAME|FILE", N_("also write the stack as a preset, for other clips")},
    {0},
};

static bool add_effect(SsProject *project, const char *name, GError **error)
{
    if (project->effects->len >= SS_MOST_EFFECTS) {
        return ss_fail_usage(error, _("A stack holds at most %d effects; render in two steps."),
                             SS_MOST_EFFECTS);
    }
    const SsEffectType *type = ss_effect_type_find(name, error);
    if (type) {
        g_ptr_array_add(project->effects, ss_effect_new(type));
    }
    return type != NULL;
}

static bool set_parameter(SsEffect *effect, const char *setting, GError **error)
{
    g_auto(GStrv) parts = g_strsplit(setting, "=", 2);
    return g_strv_length(parts) == 2
               ? ss_effect_set(effect, parts[0], parts[1], error)
               : ss_fail_usage(error, _("--set cannot be “%s”; write KEY=VALUE."), setting);
}

static bool add_region(const SsArguments *arguments, const SsProject *project, SsEffect *effect,
                       const SsGivenOption *given, GError **error)
{
    if (effect->regions->len >= SS_MOST_REGIONS) {
        return ss_fail_usage(error, _("An effect takes at most %d regions; join some into one mask."),
                             SS_MOST_REGIONS);
    }
    const int kind = ss_choice_index(ss_region_kind_names, given->option->name);
    SsRegion *region = kind >= 0 ? ss_region_new((SsRegionKind)kind, given->value, error)
                                 : ss_layer_option_read(arguments, project, given->value,
                                                        g_str_equal(given->option->name, "keep"), error);
    if (region) {
        g_ptr_array_add(effect->regions, region);
    }
    return region != NULL;
}

static bool apply_effect_option(const SsArguments *arguments, SsProject *project, const SsGivenOption *given,
                                GError **error)
{
    const char *name = given->option->name;
    if (g_str_equal(name, "effect")) {
        ss_project_name_layers(project);
        return add_effect(project, given->value, error);
    }
    if (g_str_equal(name, "preset")) {
        return ss_preset_apply(project, given->value, error);
    }
    const bool is_region = g_strv_contains(ss_region_kind_names, name) || g_str_equal(name, "layer") ||
                           g_str_equal(name, "keep");
    const bool is_region_setting = g_strv_contains(ss_region_setting_names, name);
    if (!g_str_equal(name, "set") && !g_str_equal(name, "name") && !is_region && !is_region_setting) {
        return true;
    }
    if (project->effects->len == 0) {
        return ss_fail_usage(error, _("--%s %s has no effect to apply to; put --effect NAME before it."),
                             name, given->value);
    }
    SsEffect *effect = g_ptr_array_index(project->effects, project->effects->len - 1);
    SsRegion *last =
        effect->regions->len > 0 ? g_ptr_array_index(effect->regions, effect->regions->len - 1) : NULL;
    if (g_str_equal(name, "name")) {
        return ss_layer_option_name(project, last, given->value, error);
    }
    if (is_region_setting) {
        return last ? ss_region_set(last, name, given->value, error)
                    : ss_fail_usage(error,
                                    _("--%s has no region to apply to; put --subject, --mask, --box, --rect "
                                      "or --shape before it."),
                                    name);
    }
    return is_region ? add_region(arguments, project, effect, given, error)
                     : set_parameter(effect, given->value, error);
}

static bool edit_project(const SsArguments *arguments, SsProject *project, GError **error)
{
    g_autoptr(GPtrArray) removed_before = ss_project_removed_regions(project);
    for (guint i = 0; i < arguments->options->len; i++) {
        if (!apply_effect_option(arguments, project, &g_array_index(arguments->options, SsGivenOption, i),
                                 error)) {
            return false;
        }
    }
    ss_project_name_layers(project);
    g_autoptr(GPtrArray) removed = ss_project_removed_regions(project);
    project->wants_new_solve |= ss_regions_hash(removed, 0) != ss_regions_hash(removed_before, 0);
    return ss_output_options_read_range(arguments, project, error);
}

static SsGuard *guard_inputs(const SsArguments *arguments, const SsProject *project)
{
    SsGuard *guard = ss_project_guard(project);
    for (guint i = 0; i < arguments->options->len; i++) {
        const SsGivenOption *given = &g_array_index(arguments->options, SsGivenOption, i);
        g_autofree char *preset =
            g_str_equal(given->option->name, "preset") ? ss_preset_path(given->value) : NULL;
        ss_guard_protect_document(guard, preset);
    }
    return guard;
}

static bool write_results(const SsArguments *arguments, SsProject *project, SsScene *scene,
                          const SsExportSettings *settings, GError **error)
{
    const SsJob *job = ss_terminal_job(arguments);
    const char *saved = ss_arguments_get(arguments, "save-project");
    const char *preset = ss_arguments_get(arguments, "save-preset");
    g_autofree char *preset_path = preset ? ss_preset_path(preset) : NULL;
    g_autoptr(SsGuard) guard = guard_inputs(arguments, project);
    if ((preset && !ss_path_check_writable(preset_path, settings->overwrite, error)) ||
        (saved && !ss_project_check_path(project, saved, settings->overwrite, error)) ||
        ((preset || saved) && settings->path && !ss_export_check(scene, project, settings, error))) {
        return false;
    }
    /* The project comes before the render, so that a stopped one leaves it. */
    return (!preset || ss_preset_save(project, preset, job, error)) &&
           (!saved ||
            (ss_project_prepare(project, scene, job, error) && ss_project_save(project, saved, error))) &&
           (!settings->path || ss_export(scene, project, settings, job, error));
}

static bool run(const SsArguments *arguments, GError **error)
{
    SsExportSettings settings;
    g_autoptr(SsProject) project =
        ss_output_options_read(arguments, &settings, error) ? ss_shared_open_project(arguments, error) : NULL;
    g_autoptr(SsScene) scene = project && edit_project(arguments, project, error)
                                   ? ss_shared_open_scene(arguments, project, error)
                                   : NULL;
    if (!scene || !write_results(arguments, project, scene, &settings, error)) {
        return false;
    }
    g_autofree char *guess = ss_clip_describe_guess(ss_scene_clip(scene));
    if (guess) {
        ss_terminal_inform(guess);
    }
    const double invented = ss_tally_take(ss_scene_tallies(scene), SS_TALLY_INVENTED);
    if (invented >= 0) {
        g_autofree char *line = g_strdup_printf(_("Of the background that was put back, %.0f %% was invented "
                                                  "because no frame saw it; --set show=tinted shows where."),
                                                100 * invented);
        ss_terminal_inform(line);
    }
    const double unseen = ss_tally_take(ss_scene_tallies(scene), SS_TALLY_UNSEEN_BORDER);
    if (unseen > 0.002) {
        g_autofree char *line =
            g_strdup_printf(_("No frame saw %.1f %% of the steadied picture, which is invented "
                              "at the border; --set crop=5 leaves it out."),
                            100 * unseen);
        ss_terminal_inform(line);
    }
    if (ss_scene_cameras(scene)) {
        g_autofree char *summary = ss_solve_summarise(ss_scene_cameras(scene));
        ss_terminal_inform(summary);
    }
    return true;
}

const SsCommand ss_command_render = {"render",
                                     "render INPUT -o OUTPUT [--effect NAME [--set KEY=VALUE]...]...",
                                     N_("Apply effects to a clip or a project, and write the result."),
                                     options,
                                     "INPUT",
                                     true,
                                     run};
