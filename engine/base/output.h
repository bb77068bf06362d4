/*
 * An output gets its name only once it is complete, and never in place of a file that a guard protects.
 */
#pragma once

#include "engine/base/guard.h"

/* A hidden file beside the final one. Freeing it deletes it unless it was committed. */
typedef struct {
    char *path, *temporary;
} SsOutput;

SsOutput *ss_output_begin(const char *path, GError **error);
/* Adds to the temporary file. */
bool ss_output_append(SsOutput *output, const void *data, size_t size, GError **error);
bool ss_output_commit(SsOutput *output, GError **error);
void ss_output_free(SsOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsOutput, ss_output_free)

/* Begin, append and commit. */
bool ss_output_write_file(const char *path, const void *data, size_t size, GError **error);

/* A file, or a folder with all in it. Links are not followed. */
void ss_remove_tree(const char *path);
