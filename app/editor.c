#include "ui/editor.h"
#include "app/shared.h"

static const SsOption options[] = {{"version", 0, NULL, N_("print the version")}, {0}};

static bool run(const SsArguments *arguments, GError **error)
{
    if (ss_arguments_get(arguments, "version")) {
        puts("scenespace " SS_VERSION);
        return true;
    }
    const char *input = arguments->operand;
    if (input && !strpbrk(input, "./") && !g_file_test(input, G_FILE_TEST_EXISTS)) {
        return ss_fail_usage(error, _("“%s” is neither a command nor a file; see “scenespace --help”."),
                             input);
    }
    SsResources resources;
    if (!ss_shared_read_resources(arguments, &resources, error)) {
        return false;
    }
    SsProject *project = input ? ss_shared_open_project(arguments, error) : NULL;
    return (project || !input) && ss_editor_run((SsEditorLaunch){project, &resources}, error);
}

const SsCommand ss_command_editor = {
    NULL,    "[INPUT]", N_("Open the editor. INPUT is a video, a folder or pattern of images, or a project."),
    options, NULL,      true,
    run};
