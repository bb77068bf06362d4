/*
 * A pattern names a sequence of numbered files, as "shot_%05d.png" or "shot_####.png" do. Everything else
 * in the name is plain text.
 */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char *before, *after; /* the folder is part of `before` */
    int digits;
} SsPattern;

/* NULL if the file name has no place for a number. If it has several, the last one counts. */
SsPattern *ss_pattern_parse(const char *path);
/* The same for something to read: the name of a file or a folder that exists is plain text. */
SsPattern *ss_pattern_of_input(const char *path);
void ss_pattern_free(SsPattern *pattern);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsPattern, ss_pattern_free)

char *ss_pattern_path(const SsPattern *pattern, int number);
/* Whether a name in the pattern's folder is one of its files. */
bool ss_pattern_matches_name(const SsPattern *pattern, const char *name);

/* The pattern of the numbered sequence that this file is part of; NULL unless the one before or after it
 * exists.
 */
char *ss_pattern_of_sequence(const char *path);

/* `extension` has its dot. Case does not count. */
bool ss_has_extension(const char *path, const char *extension);
