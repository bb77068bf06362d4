/*
 * This module reads a text file as rows of fields, however it was saved. Line ends, byte-order marks,
 * encodings and separators are detected.
 */
#pragma once

#include "engine/base/error.h"

#define SS_LARGEST_TEXT_MIB 1024

/* A plain file's bytes, up to that size. */
GBytes *ss_file_read(const char *path, GError **error);

/* UTF-8 from UTF-8, UTF-16 or UTF-32, with or without a mark; anything else is taken for Windows-1252. */
char *ss_text_decode(GBytes *bytes);

typedef struct {
    const char *path; /* for errors */
    char *text, *rest;
    int line;
    GPtrArray *fields; /* of the present row */
} SsRows;

SsRows ss_rows_new(const char *path, GBytes *bytes);
void ss_rows_clear(SsRows *rows);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsRows, ss_rows_clear)

/* Passes over blank rows and comments. False at the end, where the row is empty. */
bool ss_rows_next(SsRows *rows);

/* "" past the row's end. */
const char *ss_rows_field(const SsRows *rows, guint index);

/* The fields from `first` to before `end`, with a space between them. */
char *ss_rows_join(const SsRows *rows, guint first, guint end);

/* Whether there are so many finite numbers from `first` on. A comma within a field is a decimal point. */
bool ss_rows_numbers(const SsRows *rows, guint first, guint count, double *numbers);

/* Says that the present row is not `wanted`, a noun phrase. */
bool ss_rows_fail(const SsRows *rows, const char *wanted, GError **error);
