#include "app/output_options.h"
#include "app/shared.h"
#include "app/terminal.h"
#include "engine/media/encoding.h"
#include "engine/media/stills.h"
#include "engine/project/preset.h"
#include "engine/project/project_paths.h"

#include <errno.h>

static const SsOption options[] = {
    {"preset", 0, "NAME|FILE", N_("the effects to apply")},
    {"output", 'o', "FOLDER", N_("where the results go, each named after its clip")},
    {"format", 0, "EXTENSION", N_("their kind of file (mp4); images get a folder for each clip")},
    SS_CODING_OPTIONS,
    {0},
};

/* One clip of the batch. */
typedef struct {
    const char *input;
    SsProject *project; /* NULL if it cannot be opened */
    SsGuard *guard;
    char *result;
    bool is_sequence; /* the result is a folder of images */
    GError *failure;
} Item;

static void clear_item(void *data)
{
    Item *item = data;
    g_clear_pointer(&item->project, ss_project_free);
    g_clear_pointer(&item->guard, ss_guard_free);
    g_clear_error(&item->failure);
    g_free(item->result);
}

static Item plan_item(SsArguments arguments, const char *input, const char *extension)
{
    Item item = {input};
    arguments.operand = input;
    g_autoptr(SsProject) project = ss_shared_open_project(&arguments, &item.failure);
    item.guard = project ? ss_project_guard(project) : ss_guard_new();
    ss_guard_protect(item.guard, input);
    if (project && ss_preset_apply(project, ss_arguments_get(&arguments, "preset"), &item.failure)) {
        g_autofree char *stem = ss_project_stem(project);
        const bool is_one_image =
            ss_is_image_name(project->source) && g_file_test(project->source, G_FILE_TEST_IS_REGULAR);
        item.is_sequence = ss_is_image_name(extension) && !is_one_image;
        item.result = g_strconcat(ss_arguments_get(&arguments, "output"), "/", stem,
                                  item.is_sequence ? "" : extension, NULL);
        item.project = g_steal_pointer(&project);
    }
    return item;
}

static bool reserve_results(GArray *items, GError **error)
{
    for (guint i = 0; i < items->len; i++) {
        const Item *item = &g_array_index(items, Item, i);
        if (item->project && !ss_guard_reserve(item->guard, item->result, error)) {
            g_prefix_error(error, _("Nothing was rendered, because of “%s”: "), item->input);
            return false;
        }
    }
    return true;
}

static bool render_item(const SsArguments *arguments, Item *item, SsExportSettings settings,
                        const char *extension)
{
    g_autoptr(SsProject) project = g_steal_pointer(&item->project);
    g_autoptr(SsScene) scene = project ? ss_shared_open_scene(arguments, project, &item->failure) : NULL;
    if (!scene) {
        return false;
    }
    const SsJob *job = ss_terminal_job(arguments);
    settings.path = item->result;
    settings.is_one_file = !item->is_sequence;
    ss_terminal_inform(item->result);
    return item->is_sequence ? ss_export_to_folder(scene, project, settings, extension, job, &item->failure)
                             : ss_export(scene, project, &settings, job, &item->failure);
}

static bool render_items(const SsArguments *arguments, GArray *items, SsExportSettings settings,
                         const char *extension, GError **error)
{
    guint failed = 0;
    for (guint i = 0; i < items->len; i++) {
        Item *item = &g_array_index(items, Item, i);
        if (render_item(arguments, item, settings, extension)) {
            continue;
        }
        if (ss_error_is_cancelled(item->failure)) {
            g_propagate_error(error, g_steal_pointer(&item->failure));
            return false;
        }
        g_autofree char *line = g_strdup_printf("%s: %s", item->input, item->failure->message);
        ss_terminal_say(line);
        failed++;
    }
    return failed == 0 || ss_fail(error, _("%u of the %u clips were not rendered; the lines above say why."),
                                  failed, items->len);
}

static bool run(const SsArguments *arguments, GError **error)
{
    SsExportSettings settings;
    const char *preset = ss_arguments_get(arguments, "preset");
    const char *format = ss_arguments_get(arguments, "format");
    g_autofree char *extension = g_strconcat(".", format ? format + (*format == '.') : "mp4", NULL);
    g_autoptr(SsProject) trial = ss_project_new("");
    if (!preset || !ss_arguments_get(arguments, "output")) {
        return ss_fail_usage(error, _("Name the effects with --preset, and a folder with -o."));
    }
    if (strchr(extension, '/') || !ss_encoding_knows(extension)) {
        return ss_fail_usage(
            error, _("--format cannot be “%s”; choose mp4, mov, mkv, webm, y4m, png, tif or exr."), format);
    }
    if (!ss_output_options_read(arguments, &settings, error) || !ss_preset_apply(trial, preset, error)) {
        return false;
    }
    if (g_mkdir_with_parents(settings.path, 0777) != 0) {
        return ss_fail_to_write(error, settings.path, errno);
    }
    g_autofree char *preset_path = ss_preset_path(preset);
    g_autoptr(SsGuard) guard = ss_project_guard(trial);
    ss_guard_protect(guard, preset_path);
    g_autoptr(GArray) items = g_array_new(FALSE, FALSE, sizeof(Item));
    g_array_set_clear_func(items, clear_item);
    for (guint i = 0; i < arguments->operands->len; i++) {
        const Item item = plan_item(*arguments, g_ptr_array_index(arguments->operands, i), extension);
        g_array_append_val(items, item);
    }
    return reserve_results(items, error) && render_items(arguments, items, settings, extension, error);
}

const SsCommand ss_command_batch = {
    "batch",
    "batch INPUT... --preset NAME -o FOLDER",
    N_("Apply a preset to many clips. One that fails does not stop the rest."),
    options,
    "INPUT",
    true,
    run,
    true};
