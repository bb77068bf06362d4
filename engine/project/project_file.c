/* Projects as JSON. docs/formats.md describes the file. */
#include "engine/base/json.h"
#include "engine/base/pattern.h"
#include "engine/base/text.h"
#include "engine/project/project.h"

#include <errno.h>
#include <glib/gstdio.h>

#define FORMAT_VERSION 1
#define LARGEST_FILE_MIB 256

/* Paths below the project's folder are saved relative to it, so that the folder can move. */
static char *path_for_saving(const char *path, const char *folder)
{
    g_autoptr(GFile) base = g_file_new_for_path(folder);
    g_autoptr(GFile) file = g_file_new_for_path(path);
    char *relative = g_file_equal(base, file) ? g_strdup(".") : g_file_get_relative_path(base, file);
    return relative ? relative : g_file_get_path(file);
}

static char *path_from_saved(const char *saved, const char *folder)
{
    return g_path_is_absolute(saved) ? g_strdup(saved) : g_build_filename(folder, saved, NULL);
}

static JsonObject *write_region(const SsRegion *region, const char *folder)
{
    JsonObject *object = json_object_new();
    g_autofree char *text =
        region->kind == SS_REGION_MASK ? path_for_saving(region->text, folder) : g_strdup(region->text);
    json_object_set_string_member(object, ss_region_kind_names[region->kind], text);
    json_object_set_double_member(object, "grow", region->grow);
    json_object_set_double_member(object, "feather", region->feather);
    json_object_set_boolean_member(object, "invert", region->inverted);
    json_object_set_string_member(object, "carry", ss_carry_names[region->carry]);
    return object;
}

static JsonObject *write_effect(const SsEffect *effect, const char *folder)
{
    JsonObject *values = json_object_new();
    for (int i = 0; i < effect->type->param_count; i++) {
        g_autofree char *text = ss_effect_format(effect, i);
        json_object_set_string_member(values, effect->type->params[i].name, text);
    }
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "name", effect->type->name);
    json_object_set_boolean_member(object, "enabled", effect->enabled);
    json_object_set_object_member(object, "parameters", values);
    JsonArray *regions = json_array_new();
    for (guint i = 0; i < effect->regions->len; i++) {
        json_array_add_object_element(regions, write_region(g_ptr_array_index(effect->regions, i), folder));
    }
    json_object_set_array_member(object, "regions", regions);
    return object;
}

bool ss_project_save(const SsProject *project, const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *source = path_for_saving(project->source, folder);
    JsonObject *root = json_object_new();
    json_object_set_int_member(root, "scenespace", FORMAT_VERSION);
    json_object_set_string_member(root, "source", source);
    json_object_set_double_member(root, "fps", project->analysis.rate);
    if (project->analysis.focal > 0) {
        json_object_set_double_member(root, "focal", project->analysis.focal);
    }
    json_object_set_string_member(root, "depth-method",
                                  ss_depth_method_names[project->analysis.depth_method]);
    json_object_set_int_member(root, "first", project->first);
    json_object_set_int_member(root, "last", project->last);
    JsonArray *effects = json_array_new();
    for (guint i = 0; i < project->effects->len; i++) {
        json_array_add_object_element(effects, write_effect(g_ptr_array_index(project->effects, i), folder));
    }
    json_object_set_array_member(root, "effects", effects);
    g_autofree char *text = ss_json_print_object(root);
    if (!g_utf8_validate(text, -1, NULL)) {
        return ss_fail(error,
                       _("“%s” cannot be saved because a file that it uses has a name that is not UTF-8; "
                         "rename that file."),
                       path);
    }
    return ss_output_write_file(path, text, strlen(text), error);
}

/* Turns an error's sentence into the check's clause. */
static void complain_of(SsJsonCheck *check, const GError *error)
{
    if (error) {
        ss_json_complain(check, "%c%.*s", g_ascii_tolower(error->message[0]), (int)strlen(error->message) - 2,
                         error->message + 1);
    }
}

static char *parameter_text(SsJsonCheck *check, JsonObject *values, const char *name)
{
    JsonNode *node = json_object_get_member(values, name);
    if (JSON_NODE_HOLDS_VALUE(node) && json_node_get_value_type(node) == G_TYPE_STRING) {
        return json_node_dup_string(node);
    }
    GString *text = g_string_new(NULL);
    ss_append_number(text, ss_json_number(check, values, name, -1e9, 1e9, 0));
    return g_string_free(text, FALSE);
}

static void read_region(SsJsonCheck *check, JsonObject *object, const char *folder, SsEffect *effect)
{
    SsRegionKind kind = 0;
    while (ss_region_kind_names[kind + 1] && !json_object_has_member(object, ss_region_kind_names[kind])) {
        kind++;
    }
    const char *saved = ss_json_text(check, object, ss_region_kind_names[kind], NULL);
    g_autofree char *text = kind == SS_REGION_MASK ? path_from_saved(saved, folder) : g_strdup(saved);
    g_autoptr(GError) error = NULL;
    SsRegion *region = ss_region_new(kind, text, &error);
    if (region) {
        g_ptr_array_add(effect->regions, region);
        region->grow = ss_json_number(check, object, "grow", -SS_WIDEST_EDGE, SS_WIDEST_EDGE, 0);
        region->feather = ss_json_number(check, object, "feather", 0, SS_WIDEST_EDGE, 0);
        region->inverted = ss_json_flag(check, object, "invert", false);
        ss_region_set(region, "carry", ss_json_text(check, object, "carry", "none"), &error);
    }
    complain_of(check, error);
}

static void read_effect(SsJsonCheck *check, JsonObject *object, const char *folder, SsProject *project)
{
    g_autoptr(GError) error = NULL;
    const SsEffectType *type = ss_effect_type_find(ss_json_text(check, object, "name", NULL), &error);
    if (type) {
        SsEffect *effect = ss_effect_new(type);
        g_ptr_array_add(project->effects, effect);
        effect->enabled = ss_json_flag(check, object, "enabled", true);
        JsonObject *values = ss_json_object(check, object, "parameters");
        g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;
        for (const GList *name = names; name && !error; name = name->next) {
            g_autofree char *text = parameter_text(check, values, name->data);
            ss_effect_set(effect, name->data, text, &error);
        }
        g_autoptr(GPtrArray) regions = ss_json_objects(check, object, "regions", SS_MOST_REGIONS);
        for (guint i = 0; i < regions->len; i++) {
            read_region(check, g_ptr_array_index(regions, i), folder, effect);
        }
    }
    complain_of(check, error);
}

static SsProject *read_project(SsJsonCheck *check, JsonObject *root, const char *folder)
{
    const double version = ss_json_number(check, root, "scenespace", 1, 1e6, 0);
    if (version != FORMAT_VERSION) {
        ss_json_complain(check, version > FORMAT_VERSION
                                    ? _("a newer Scenespace saved it, so update this one")
                                    : _("it has no “scenespace” version"));
    }
    g_autofree char *source = path_from_saved(ss_json_text(check, root, "source", NULL), folder);
    SsProject *project = ss_project_new(source);
    project->analysis.rate =
        ss_json_number(check, root, "fps", SS_LOWEST_RATE, SS_HIGHEST_RATE, SS_DEFAULT_RATE);
    project->analysis.focal = ss_json_number(check, root, "focal", SS_SHORTEST_FOCAL, SS_LONGEST_FOCAL, 0);
    const int method =
        ss_choice_index(ss_depth_method_names, ss_json_text(check, root, "depth-method", "best"));
    if (method < 0) {
        ss_json_complain(check, _("“depth-method” must be best or paper"));
    }
    project->analysis.depth_method = (SsDepthMethod)MAX(method, 0);
    project->first = (int)ss_json_number(check, root, "first", 0, SS_MOST_FRAMES, 0);
    project->last = (int)ss_json_number(check, root, "last", -1, SS_MOST_FRAMES, -1);
    g_autoptr(GPtrArray) effects = ss_json_objects(check, root, "effects", SS_MOST_EFFECTS);
    for (guint i = 0; i < effects->len; i++) {
        read_effect(check, g_ptr_array_index(effects, i), folder, project);
    }
    return project;
}

static GMappedFile *map_project(const char *path, GError **error)
{
    GStatBuf status;
    if (g_stat(path, &status) == 0 &&
        (!S_ISREG(status.st_mode) || status.st_size > (off_t)LARGEST_FILE_MIB << 20)) {
        ss_fail(error, _("“%s” is not a project: those are plain files of at most %d MiB."), path,
                LARGEST_FILE_MIB);
        return NULL;
    }
    GMappedFile *file = g_mapped_file_new(path, FALSE, NULL);
    if (!file) {
        ss_fail(error, _("“%s” does not exist or may not be read; check the name and the folder."), path);
    }
    return file;
}

SsProject *ss_project_open(const char *path, GError **error)
{
    if (!ss_has_extension(path, SS_PROJECT_EXTENSION)) {
        return ss_project_new(path);
    }
    g_autoptr(GMappedFile) file = map_project(path, error);
    if (!file) {
        return NULL;
    }
    g_auto(SsJsonCheck) check = {0};
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(JsonNode) root =
        ss_json_parse(&check, g_mapped_file_get_contents(file), g_mapped_file_get_length(file));
    g_autoptr(SsProject) project = read_project(&check, root ? json_node_get_object(root) : NULL, folder);
    if (check.problem) {
        ss_fail(error, _("The project “%s” cannot be opened: %s."), path, check.problem);
        return NULL;
    }
    project->path = g_strdup(path);
    return g_steal_pointer(&project);
}
