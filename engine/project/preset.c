#include "engine/project/preset.h"

#include "engine/base/pattern.h"
#include "engine/project/effect_json.h"

#define VERSION_KEY "scenespace-preset"

char *ss_presets_folder(void)
{
    char *folder = g_build_filename(g_get_user_config_dir(), "scenespace", "presets", NULL);
    g_mkdir_with_parents(folder, 0777);
    return folder;
}

char *ss_preset_path(const char *name)
{
    if (strchr(name, '/') || ss_has_extension(name, SS_PRESET_EXTENSION)) {
        return g_strdup(name);
    }
    g_autofree char *folder = ss_presets_folder();
    return g_strconcat(folder, "/", name, SS_PRESET_EXTENSION, NULL);
}

/* NULL for one that means nothing without its regions. */
static SsEffect *untied(const SsEffect *effect, const SsClipInfo *any_clip)
{
    g_autoptr(SsEffect) copy = ss_effect_copy(effect);
    for (guint i = copy->regions->len; i-- > 0;) {
        if (((SsRegion *)g_ptr_array_index(copy->regions, i))->kind != SS_REGION_MOVERS) {
            g_ptr_array_remove_index(copy->regions, i);
        }
    }
    for (int i = 0; i < effect->type->param_count; i++) {
        const SsParamRole role = effect->type->params[i].role;
        copy->values[i].number = ss_effect_value(effect, i, 0);
        g_clear_pointer(&copy->values[i].keys, g_array_unref);
        if (role == SS_ROLE_FOCUS || role == SS_ROLE_FOCUS_POINTS || role == SS_ROLE_SHUTTER_TIME ||
            role == SS_ROLE_CORNERS || role == SS_ROLE_STROKES || role == SS_ROLE_FILE_FRAME ||
            (role == SS_ROLE_FILE && ss_effect_find_role(effect->type, SS_ROLE_FILE_FRAME) >= 0)) {
            ss_effect_reset(copy, i);
        }
    }
    return ss_effect_check(copy, any_clip, NULL) ? g_steal_pointer(&copy) : NULL;
}

SsProject *ss_project_for_another_clip(const SsProject *project, const char *clip)
{
    const SsClipInfo any_clip = {{2, 2}, SS_MOST_FRAMES};
    SsProject *other = ss_project_new(clip);
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        SsEffect *copy = effect->enabled ? untied(effect, &any_clip) : NULL;
        if (copy) {
            g_ptr_array_add(other->effects, copy);
        }
    }
    return other;
}

static guint64 hash_enabled(const SsProject *project)
{
    guint64 hash = 0;
    for (guint i = 0; i < project->effects->len; i++) {
        const SsEffect *effect = g_ptr_array_index(project->effects, i);
        hash = effect->enabled ? ss_effect_hash(effect, 0, hash) : hash;
    }
    return hash;
}

bool ss_preset_save(const SsProject *project, const char *name, const SsJob *job, GError **error)
{
    g_autofree char *path = ss_preset_path(name);
    g_autoptr(SsProject) kept = ss_project_for_another_clip(project, "");
    if (!ss_has_extension(path, SS_PRESET_EXTENSION)) {
        return ss_fail_usage(error, _("The preset cannot go to “%s”; end its name in %s."), path,
                             SS_PRESET_EXTENSION);
    }
    if (kept->effects->len == 0) {
        return ss_fail(
            error, _("No effect here would work on another clip, so there is nothing to save as a preset."));
    }
    JsonArray *effects = json_array_new();
    for (guint i = 0; i < kept->effects->len; i++) {
        json_array_add_object_element(effects, ss_effect_to_json(g_ptr_array_index(kept->effects, i), "/"));
    }
    JsonObject *root = json_object_new();
    json_object_set_int_member(root, VERSION_KEY, 1);
    json_object_set_array_member(root, "effects", effects);
    g_autofree char *text = ss_json_print_object(root);
    if (hash_enabled(kept) != hash_enabled(project)) {
        ss_job_notify(job,
                      _("The preset leaves out what belongs to this clip: regions, keyframes and focus."));
    }
    return ss_output_write_file(path, text, strlen(text), error);
}

bool ss_preset_apply(SsProject *project, const char *name, GError **error)
{
    g_autofree char *path = ss_preset_path(name);
    g_autoptr(GMappedFile) file =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new(path, FALSE, NULL) : NULL;
    if (!file) {
        return ss_fail(error, _("There is no preset “%s”; make it with “scenespace render --save-preset”."),
                       path);
    }
    g_auto(SsJsonCheck) check = {0};
    g_autoptr(JsonNode) root =
        ss_json_parse(&check, g_mapped_file_get_contents(file), g_mapped_file_get_length(file));
    JsonObject *object = root ? json_node_get_object(root) : NULL;
    if (ss_json_number(&check, object, VERSION_KEY, 1, 1e6, 0) != 1) {
        ss_json_complain(&check, _("it is no preset, or a newer Scenespace saved it"));
    }
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(GPtrArray) objects = ss_json_objects(&check, object, "effects", SS_MOST_EFFECTS);
    const guint before = project->effects->len;
    for (guint i = 0; i < objects->len; i++) {
        ss_json_move_to(&check, g_strdup_printf("effects[%u]", i));
        ss_effect_from_json(&check, g_ptr_array_index(objects, i), folder, NULL, project->effects);
    }
    if (project->effects->len > SS_MOST_EFFECTS) {
        ss_json_complain(&check, _("the stack has no room for its effects"));
    }
    if (check.problem) {
        g_ptr_array_set_size(project->effects, (int)before);
        return ss_fail(error, _("The preset “%s” cannot be used: %s."), path, check.problem);
    }
    return true;
}
