#include "engine/demo/demo.h"
#include "app/terminal.h"

static const SsOption options[] = {
    {"overwrite", 0, NULL, N_("replace existing files")},
    {"quiet", 'q', NULL, N_("print errors and warnings only")},
    {0},
};

static bool run(const SsArguments *arguments, GError **error)
{
    const SsDemoWorld world = ss_demo_world();
    if (!ss_demo_write(&world, arguments->operand, ss_arguments_get(arguments, "overwrite") != NULL,
                       ss_terminal_job(arguments), error)) {
        return false;
    }
    g_autofree char *message = g_strdup_printf(
        _("Wrote %s, its truth and a project for each effect to “%s”."), SS_DEMO_CLIP, arguments->operand);
    ss_terminal_inform(message);
    return true;
}

const SsCommand ss_command_demo = {
    "demo", "demo FOLDER", N_("Write the demo clip and a project for each effect."), options, "FOLDER", false,
    run};
