/*
 * The terminal's job reports progress to standard error, and Ctrl+C or SIGTERM cancels it cleanly.
 */
#pragma once

#include "app/options.h"

/* One for the program. */
const SsJob *ss_terminal_job(const SsArguments *arguments);
/* Wipes an unfinished progress bar and prints a line. */
void ss_terminal_say(const char *message);
/* As ss_terminal_say, unless --quiet was given. */
void ss_terminal_inform(const char *message);
