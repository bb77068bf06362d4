#include "app/terminal.h"

#include <locale.h>
#include <signal.h>

#define COMMANDS(X) \
    X(render) X(batch) X(analyze) X(layers) X(info) X(effects) X(devices) X(models) X(demo) X(play) X(farm)

#define DECLARE(name) extern const SsCommand ss_command_##name;
#define LIST(name) &ss_command_##name,

COMMANDS(DECLARE)
DECLARE(editor)
static const SsCommand *const commands[] = {COMMANDS(LIST)};

static const SsCommand *find_command(const char *name)
{
    for (size_t i = 0; name && i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(commands[i]->name, name)) {
            return commands[i];
        }
    }
    return &ss_command_editor;
}

static void print_help(const SsCommand *command)
{
    printf(_("Usage: scenespace %s\n%s\n"), command->usage, _(command->summary));
    if (!command->name) {
        printf(_("\nCommands, each with its own --help:\n"));
        for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
            printf("  %-9s %s\n", commands[i]->name, _(commands[i]->summary));
        }
    }
    printf(_("\nOptions:\n"));
    ss_command_print_options(command);
}

static bool run(int count, char **words, GError **error)
{
    const SsCommand *command = find_command(count > 1 ? words[1] : NULL);
    const int skipped = command->name ? 1 : 0;
    g_auto(SsArguments) arguments = {0};
    if (!ss_arguments_parse(&arguments, command, count - skipped, words + skipped, error)) {
        return false;
    }
    if (arguments.wants_help) {
        print_help(command);
        return true;
    }
    return command->run(&arguments, error);
}

int main(int count, char **words)
{
    setlocale(LC_ALL, "");
    textdomain(GETTEXT_PACKAGE);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    /* A file-size limit then shows as a failed write, which is cleaned up and explained. */
    signal(SIGXFSZ, SIG_IGN);
    g_autoptr(GError) error = NULL;
    if (run(count, words, &error)) {
        return EXIT_SUCCESS;
    }
    g_autofree char *message = g_strconcat(
        "scenespace: ",
        ss_error_is_cancelled(error) ? _("Stopped; no half-written file was kept.") : error->message, NULL);
    ss_terminal_say(message);
    return g_error_matches(error, SS_ERROR, SS_ERROR_USAGE) ? 2 : EXIT_FAILURE;
}
