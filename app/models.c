#include "engine/networks/models.h"
#include "app/terminal.h"

#include <errno.h>

static const SsOption options[] = {
    {"fetch", 0, NULL, N_("download those that are missing")},
    {"models", 0, "FOLDER", N_("where they are kept")},
    {"quiet", 'q', NULL, N_("print errors and warnings only")},
    {0},
};

static bool run(const SsArguments *arguments, GError **error)
{
    ss_models_use_folder(ss_arguments_get(arguments, "models"));
    const SsJob *job = ss_terminal_job(arguments);
    const bool fetches = ss_arguments_get(arguments, "fetch") != NULL;
    g_autofree char *folder = ss_models_folder();
    if (fetches && g_mkdir_with_parents(folder, 0755) != 0) {
        return ss_fail_to_write(error, folder, errno);
    }
    const SsPretrained *model = &ss_segmenter;
    g_autofree char *path = fetches ? ss_model_fetch(model, job, error) : ss_model_find(model, job);
    if (fetches && !path) {
        return false;
    }
    g_autofree char *size = g_format_size((guint64)model->bytes);
    if (!ss_arguments_get(arguments, "quiet")) {
        printf("%s (%s): %s\n", model->name, size, path ? path : _("missing; --fetch gets it"));
    }
    return true;
}

const SsCommand ss_command_models = {
    "models", "models [--fetch]", N_("List or fetch the model that outlines subjects."), options, NULL, false,
    run};
