#include "app/output_options.h"
#include "app/shared.h"
#include "app/terminal.h"
#include "engine/project/preset.h"

#include <errno.h>

static const SsOption options[] = {
    {"preset", 0, "NAME|FILE", N_("the effects to apply")},
    {"output", 'o', "FOLDER", N_("where the results go, each named after its clip")},
    {"format", 0, "EXTENSION", N_("their kind of file (mp4)")},
    {"codec", 0, "NAME", N_("as for render")},
    {"quality", 0, "N", N_("as for render")},
    {"strip-metadata", 0, NULL, N_("as for render")},
    {"overwrite", 0, NULL, N_("replace files that exist")},
    {0},
};

/* `written` has the outputs so far, so that two clips of one name do not replace each other. */
static bool render_one(const SsArguments *arguments, SsExportSettings settings, GHashTable *written,
                       GError **error)
{
    g_autoptr(SsProject) project = ss_shared_open_project(arguments, error);
    g_autoptr(SsScene) scene =
        project && ss_preset_apply(project, ss_arguments_get(arguments, "preset"), error)
            ? ss_shared_open_scene(arguments, project, error)
            : NULL;
    if (!scene) {
        return false;
    }
    const char *format = ss_arguments_get(arguments, "format");
    g_autofree char *stem = ss_project_stem(project);
    g_autofree char *path =
        g_strdup_printf("%s/%s.%s", settings.path, stem, format ? format + (*format == '.') : "mp4");
    if (!g_hash_table_add(written, g_strdup(path))) {
        return ss_fail(error, _("Another clip has already gone to “%s”; render this one to another folder."),
                       path);
    }
    settings.path = path;
    ss_terminal_inform(path);
    return ss_export(scene, project, &settings, ss_terminal_job(arguments), error);
}

static bool run(const SsArguments *arguments, GError **error)
{
    SsExportSettings settings;
    const char *preset = ss_arguments_get(arguments, "preset");
    g_autoptr(SsProject) trial = ss_project_new("");
    if (!preset || !ss_arguments_get(arguments, "output")) {
        return ss_fail_usage(error, _("Name the effects with --preset, and a folder with -o."));
    }
    if (!ss_output_options_read(arguments, &settings, error) || !ss_preset_apply(trial, preset, error)) {
        return false;
    }
    if (g_mkdir_with_parents(settings.path, 0777) != 0) {
        return ss_output_fail(error, settings.path, errno);
    }
    g_autoptr(GHashTable) written = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    guint failed = 0;
    for (guint i = 0; i < arguments->operands->len; i++) {
        SsArguments one = *arguments;
        one.operand = g_ptr_array_index(arguments->operands, i);
        g_autoptr(GError) failure = NULL;
        if (render_one(&one, settings, written, &failure)) {
            continue;
        }
        if (ss_error_is_cancelled(failure)) {
            g_propagate_error(error, g_steal_pointer(&failure));
            return false;
        }
        g_autofree char *line = g_strdup_printf("%s: %s", one.operand, failure->message);
        ss_terminal_say(line);
        failed++;
    }
    return failed == 0 || ss_fail(error, _("%u of the %u clips were not rendered; the lines above say why."),
                                  failed, arguments->operands->len);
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
