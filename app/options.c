#include "app/options.h"

#include "app/shared.h"
#include "engine/base/text.h"

#include <getopt.h>

#define FIRST_LONG_CODE 256

static const SsOption help_option = {"help", 'h', NULL, N_("show this help")};

static GPtrArray *options_of(const SsCommand *command)
{
    GPtrArray *options = g_ptr_array_new();
    for (const SsOption *option = command->options; option && option->name; option++) {
        g_ptr_array_add(options, (void *)option);
    }
    for (const SsOption *option = ss_shared_options; command->takes_shared && option->name; option++) {
        g_ptr_array_add(options, (void *)option);
    }
    g_ptr_array_add(options, (void *)&help_option);
    return options;
}

static int code_of(const GPtrArray *options, guint index)
{
    const SsOption *option = g_ptr_array_index(options, index);
    return option->letter ? option->letter : FIRST_LONG_CODE + (int)index;
}

static bool take_operand(SsArguments *arguments, const SsCommand *command, const char *word, const char *help,
                         GError **error)
{
    if (arguments->operand && !command->takes_many) {
        return ss_fail_usage(error, _("“%s” is one name too many, after “%s”; see “%s”."), word,
                             arguments->operand, help);
    }
    arguments->operand = word;
    g_ptr_array_add(arguments->operands, (char *)word);
    return true;
}

static void take_option(SsArguments *arguments, const GPtrArray *options, int code)
{
    for (guint i = 0; i < options->len; i++) {
        if (code_of(options, i) == code) {
            const SsGivenOption given = {g_ptr_array_index(options, i), optarg ? optarg : ""};
            g_array_append_val(arguments->options, given);
            arguments->wants_help |= given.option == &help_option;
        }
    }
}

bool ss_arguments_parse(SsArguments *arguments, const SsCommand *command, int count, char **words,
                        GError **error)
{
    *arguments = (SsArguments){.options = g_array_new(FALSE, FALSE, sizeof(SsGivenOption)),
                               .operands = g_ptr_array_new()};
    g_autoptr(GPtrArray) options = options_of(command);
    g_autofree struct option *table = g_new0(struct option, options->len + 1);
    g_autoptr(GString) letters = g_string_new("-:");
    for (guint i = 0; i < options->len; i++) {
        const SsOption *option = g_ptr_array_index(options, i);
        table[i] = (struct option){option->name, option->value ? required_argument : no_argument, NULL,
                                   code_of(options, i)};
        if (option->letter) {
            g_string_append_printf(letters, option->value ? "%c:" : "%c", option->letter);
        }
    }
    g_autofree char *help = command->name ? g_strdup_printf("scenespace %s --help", command->name)
                                          : g_strdup("scenespace --help");
    for (int code; (code = getopt_long(count, words, letters->str, table, NULL)) != -1;) {
        if (code == '?' || code == ':') {
            return ss_fail_usage(error,
                                 code == ':' ? _("“%s” needs a value; see “%s”.")
                                             : _("“%s” is not an option here; see “%s”."),
                                 words[optind - 1], help);
        }
        if (code == 1 && !take_operand(arguments, command, optarg, help, error)) {
            return false;
        }
        take_option(arguments, options, code);
    }
    for (; optind < count; optind++) {
        if (!take_operand(arguments, command, words[optind], help, error)) {
            return false;
        }
    }
    return arguments->operand || !command->needs || arguments->wants_help ||
           ss_fail_usage(error, _("%s is missing; see “%s”."), command->needs, help);
}

void ss_arguments_clear(SsArguments *arguments)
{
    g_clear_pointer(&arguments->options, g_array_unref);
    g_clear_pointer(&arguments->operands, g_ptr_array_unref);
}

const char *ss_arguments_get(const SsArguments *arguments, const char *name)
{
    for (guint i = arguments->options->len; i-- > 0;) {
        const SsGivenOption *given = &g_array_index(arguments->options, SsGivenOption, i);
        if (g_str_equal(given->option->name, name)) {
            return given->value;
        }
    }
    return NULL;
}

void ss_command_print_options(const SsCommand *command)
{
    g_autoptr(GPtrArray) options = options_of(command);
    for (guint i = 0; i < options->len; i++) {
        const SsOption *option = g_ptr_array_index(options, i);
        g_autofree char *letter = option->letter ? g_strdup_printf("-%c,", option->letter) : g_strdup("");
        g_autofree char *spelling = g_strjoin(" ", option->name, option->value, NULL);
        printf("  %3s --%-26s %s\n", letter, spelling, _(option->help));
    }
}

bool ss_arguments_get_choice(const SsArguments *arguments, const char *name, const char *const *choices,
                             int *choice, GError **error)
{
    const char *text = ss_arguments_get(arguments, name);
    *choice = text ? ss_choice_index(choices, text) : *choice;
    g_autofree char *listed = ss_join_choices(choices);
    return *choice >= 0 || ss_fail_usage(error, _("--%s cannot be “%s”; choose %s."), name, text, listed);
}
