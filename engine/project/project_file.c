/* Projects as JSON. docs/formats.md describes the file. */
#include "engine/base/pattern.h"
#include "engine/base/text.h"
#include "engine/project/camera_rows.h"
#include "engine/project/effect_json.h"
#include "engine/project/layers_json.h"
#include "engine/project/named_layers.h"
#include "engine/project/project.h"

#include <errno.h>
#include <glib/gstdio.h>

#define FORMAT_VERSION 3
#define LARGEST_FILE_MIB 256

static void write_path(JsonObject *object, const char *name, const char *path, const char *folder)
{
    g_autofree char *saved = path ? ss_path_for_saving(path, folder) : NULL;
    if (saved) {
        json_object_set_string_member(object, name, saved);
    }
}

/* Interned; NULL if it is missing. */
static const char *read_path(SsJsonCheck *check, JsonObject *object, const char *name, const char *folder)
{
    const char *saved = ss_json_text(check, object, name, "");
    g_autofree char *path = *saved ? ss_path_from_saved(saved, folder) : NULL;
    return g_intern_string(path);
}

static JsonObject *write_cameras(const SsSavedCameras *cameras, const char *folder)
{
    const SsSolve *solve = g_bytes_get_data(cameras->solve, NULL);
    JsonObject *object = json_object_new();
    json_object_set_string_member(object, "footage", cameras->footage);
    json_object_set_int_member(object, "width", solve->frames->camera.lens.width);
    json_object_set_int_member(object, "height", solve->frames->camera.lens.height);
    json_object_set_double_member(object, "focal", cameras->focal);
    json_object_set_array_member(object, "avoided", ss_regions_to_json(cameras->avoided, folder, false));
    JsonArray *rows = json_array_new();
    for (int i = 0; i < solve->count; i++) {
        g_autofree char *row = ss_camera_row_format(&solve->frames[i]);
        json_array_add_string_element(rows, row);
    }
    json_object_set_array_member(object, "frames", rows);
    return object;
}

static char *format_project(const SsProject *project, const char *folder)
{
    JsonObject *root = json_object_new();
    json_object_set_int_member(root, "scenespace", FORMAT_VERSION);
    write_path(root, "source", project->source, folder);
    json_object_set_double_member(root, "fps", project->analysis.rate);
    if (project->analysis.focal > 0) {
        json_object_set_double_member(root, "focal", project->analysis.focal);
    }
    json_object_set_string_member(root, "depth-method",
                                  ss_depth_method_names[project->analysis.depth_method]);
    if (project->analysis.matrix != SS_MATRIX_AUTO) {
        json_object_set_string_member(root, "matrix", ss_matrix_choice_names[project->analysis.matrix]);
    }
    write_path(root, "cameras-from", project->analysis.cameras, folder);
    write_path(root, "depth-from", project->analysis.depth, folder);
    if (project->analysis.depth_scale > 0) {
        json_object_set_double_member(root, "depth-scale", project->analysis.depth_scale);
    }
    ss_layers_to_json(root, project);
    json_object_set_int_member(root, "first", project->first);
    json_object_set_int_member(root, "last", project->last);
    if (project->counts_written && ss_effects_find(project->effects, SS_PART_TIME)) {
        json_object_set_boolean_member(root, "counts-written", TRUE);
    }
    JsonArray *effects = json_array_new();
    for (guint i = 0; i < project->effects->len; i++) {
        json_array_add_object_element(effects,
                                      ss_effect_to_json(g_ptr_array_index(project->effects, i), folder));
    }
    json_object_set_array_member(root, "effects", effects);
    if (project->cameras && ss_camera_rows_can_hold(g_bytes_get_data(project->cameras->solve, NULL))) {
        json_object_set_object_member(root, "cameras", write_cameras(project->cameras, folder));
    }
    return ss_json_print_object(root);
}

bool ss_project_save(const SsProject *project, const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *text = format_project(project, folder);
    if (!g_utf8_validate(text, -1, NULL)) {
        return ss_fail(error,
                       _("“%s” cannot be saved because a file that it uses has a name that is not UTF-8; "
                         "rename that file."),
                       path);
    }
    return ss_output_write_file(path, text, strlen(text), error);
}

static SsSavedCameras *read_cameras(SsJsonCheck *check, JsonObject *object, const char *folder)
{
    ss_json_move_to(check, g_strdup("cameras"));
    SsSavedCameras *cameras = ss_saved_cameras_new();
    cameras->footage = g_strdup(ss_json_text(check, object, "footage", NULL));
    cameras->focal = ss_json_number(check, object, "focal", 0, SS_LONGEST_FOCAL, 0);
    const SsSize size = {(int)ss_json_number(check, object, "width", 1, SS_LARGEST_SIDE, 1),
                         (int)ss_json_number(check, object, "height", 1, SS_LARGEST_SIDE, 1)};
    g_autoptr(GPtrArray) rows = ss_json_texts(check, object, "frames", SS_MOST_FRAMES);
    guint wrong = 0;
    SsSolve *solve = rows->len > 0 ? ss_camera_rows_parse(rows, size, &wrong) : NULL;
    if (solve) {
        cameras->solve = g_bytes_new_take(solve, ss_solve_bytes(solve->count));
    } else {
        ss_json_complain(check, _("“frames[%u]” is not a camera; delete “cameras” to have them found again"),
                         wrong);
    }
    ss_regions_from_json(check, object, "avoided", folder, NULL, cameras->avoided);
    return cameras;
}

static SsProject *read_project(SsJsonCheck *check, JsonObject *root, const char *folder)
{
    const double version = ss_json_number(check, root, "scenespace", 1, 1e6, 0);
    if (version < 1 || version > FORMAT_VERSION || version != floor(version)) {
        ss_json_complain(check, version > FORMAT_VERSION
                                    ? _("a newer Scenespace saved it, so update this one")
                                    : _("it has no “scenespace” version"));
    }
    g_autofree char *source = ss_path_from_saved(ss_json_text(check, root, "source", NULL), folder);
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
    const int matrix = ss_choice_index(ss_matrix_choice_names, ss_json_text(check, root, "matrix", "auto"));
    if (matrix < 0) {
        ss_json_complain(check, _("“matrix” must be auto, bt601, bt709 or bt2020"));
    }
    project->analysis.matrix = (SsMatrixChoice)MAX(matrix, 0);
    project->analysis.cameras = read_path(check, root, "cameras-from", folder);
    project->analysis.depth = read_path(check, root, "depth-from", folder);
    project->analysis.depth_scale = ss_json_number(check, root, "depth-scale", 0, SS_LARGEST_DEPTH_SCALE, 0);
    /* As format 2 lists them. */
    g_autoptr(GPtrArray) movers = ss_json_texts(check, root, "movers", SS_MOST_REGIONS);
    for (guint i = 0; i < movers->len; i++) {
        g_autoptr(GError) error = NULL;
        ss_project_mark_mover(project, g_ptr_array_index(movers, i), &error);
        ss_json_complain_of(check, error);
    }
    project->first = (int)ss_json_number(check, root, "first", 0, SS_MOST_FRAMES, 0);
    project->last = (int)ss_json_number(check, root, "last", -1, SS_MOST_FRAMES, -1);
    project->counts_written = ss_json_flag(check, root, "counts-written", false);
    g_autoptr(GPtrArray) effects = ss_json_objects(check, root, "effects", SS_MOST_EFFECTS);
    JsonObject *cameras = ss_json_object(check, root, "cameras");
    g_autoptr(GPtrArray) layers = ss_layers_from_json(check, root, project);
    for (guint i = 0; i < effects->len; i++) {
        ss_json_move_to(check, g_strdup_printf("effects[%u]", i));
        ss_effect_from_json(check, g_ptr_array_index(effects, i), folder, layers, project->effects);
    }
    ss_project_name_layers(project);
    project->cameras = cameras ? read_cameras(check, cameras, folder) : NULL;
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
    return ss_project_parse(path, g_mapped_file_get_contents(file), g_mapped_file_get_length(file), error);
}

SsProject *ss_project_parse(const char *path, const char *bytes, size_t size, GError **error)
{
    g_auto(SsJsonCheck) check = {0};
    g_autofree char *folder = g_path_get_dirname(path);
    g_autoptr(JsonNode) root = ss_json_parse(&check, bytes, size);
    g_autoptr(SsProject) project = read_project(&check, root ? json_node_get_object(root) : NULL, folder);
    if (check.problem) {
        ss_fail(error, _("The project “%s” cannot be opened: %s."), path, check.problem);
        return NULL;
    }
    project->path = g_strdup(path);
    return g_steal_pointer(&project);
}
