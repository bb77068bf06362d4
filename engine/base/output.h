/*
 * This module protects the user's files when we write. A guard checks an output's name before any long work
 * begins, and an output gets its name only once it is complete.
 */
#pragma once

#include "engine/base/error.h"

/* The files that must never be written over, known by identity and not by name. */
typedef struct SsGuard SsGuard;

SsGuard *ss_guard_new(bool overwrite);
void ss_guard_free(SsGuard *guard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsGuard, ss_guard_free)
void ss_guard_protect(SsGuard *guard, const char *path);
/* Whether `path` can and may be written. */
bool ss_guard_check(SsGuard *guard, const char *path, GError **error);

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
/* The error for a write that failed with this errno. */
bool ss_output_fail(GError **error, const char *path, int code);

/* A file, or a folder with all in it. Links are not followed. */
void ss_remove_tree(const char *path);
