/* Numbers as people type them, whatever the locale. Each takes the whole text or fails. */
#pragma once

#include <glib.h>
#include <stdbool.h>

bool ss_parse_number(const char *text, double *number);
bool ss_parse_int(const char *text, int low, int high, int *number);
/* "512M", "1.5GiB", "2 GB" or plain bytes. Units are powers of 1024. */
bool ss_parse_size(const char *text, size_t *bytes);
/* "25", "29.97" or "30000/1001". */
bool ss_parse_rate(const char *text, double *rate);

void ss_append_number(GString *text, double number);
/* "a, b or c" */
char *ss_join_choices(const char *const *choices);
