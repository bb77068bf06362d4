/*
 * These functions parse and print numbers as people type them, whatever the locale. A parser either takes
 * the whole text or fails.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

bool ss_parse_number(const char *text, double *number);
bool ss_parse_int(const char *text, int low, int high, int *number);
/* "512M", "1.5GiB", "2 GB" or plain bytes. Units are powers of 1024. */
bool ss_parse_size(const char *text, size_t *bytes);
/* "25", "29.97" or "30000/1001". */
bool ss_parse_rate(const char *text, double *rate);

/* "FRAME:A,B,...". Returns how many numbers there are, or -1 if there are more than `most` or it is
 * malformed. */
int ss_parse_frame_and_numbers(const char *text, int *frame, float *numbers, int most);
/* "A,B,...", likewise. */
int ss_parse_numbers(const char *text, float *numbers, int most);

void ss_append_number(GString *text, double number);
/* "A,B,...", each rounded to so many decimals; or, if that is negative, to read back exactly. */
void ss_append_numbers(GString *text, const float *numbers, int count, int decimals);
/* "a, b or c" */
char *ss_join_choices(const char *const *choices);
/* The place of `name` in a list that ends in NULL, or -1. */
int ss_choice_index(const char *const *choices, const char *name);

/* Rising frames (int) as "3-9, 14", cut short if there are many. NULL for none. */
char *ss_format_frames(const GArray *frames);
