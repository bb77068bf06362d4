/*
 * Each command lists its options in a table. This module parses them, and keeps them in the order they were
 * typed.
 */
#pragma once

#include "engine/project/project.h"

typedef struct {
    const char *name; /* without its dashes */
    char letter;
    const char *value; /* its name in the help; NULL for a switch */
    const char *help;
} SsOption;

typedef struct {
    const SsOption *option;
    const char *value;
} SsGivenOption;

typedef struct {
    GArray *options;     /* SsGivenOption */
    const char *operand; /* NULL if none was given */
    GPtrArray *operands; /* that and any others */
    bool wants_help;
} SsArguments;

typedef struct {
    const char *name; /* NULL for the editor */
    const char *usage, *summary;
    const SsOption *options; /* ends in an empty one; may be NULL */
    const char *needs;       /* what the operand is, if there must be one */
    bool takes_shared;
    bool (*run)(const SsArguments *arguments, GError **error);
    bool takes_many; /* operands */
} SsCommand;

/* `words[0]` is the command's name. */
bool ss_arguments_parse(SsArguments *arguments, const SsCommand *command, int count, char **words,
                        GError **error);
void ss_arguments_clear(SsArguments *arguments);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsArguments, ss_arguments_clear)

/* The last value given, "" for a switch, or NULL. */
const char *ss_arguments_get(const SsArguments *arguments, const char *name);
void ss_command_print_options(const SsCommand *command);
/* Leaves `*choice` alone if the option was not given. */
bool ss_arguments_get_choice(const SsArguments *arguments, const char *name, const char *const *choices,
                             int *choice, GError **error);
