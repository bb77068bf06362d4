/*
 * Guards decide whether a path may be written. Each one stands for a piece of work, such as an open clip or a
 * queued export, and knows the files that it reads and the names that it will write. A decision consults
 * every guard that is alive, and goes by a file's identity, not by its spelling. Any thread may use them.
 */
#pragma once

#include "engine/base/error.h"

typedef struct SsGuard SsGuard;

SsGuard *ss_guard_new(void);
void ss_guard_free(SsGuard *guard);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsGuard, ss_guard_free)

/* Nothing replaces these files while the guard lives. Each argument may be NULL. */
void ss_guard_protect(SsGuard *guard, const char *path);
void ss_guard_protect_all(SsGuard *guard, const GPtrArray *paths);
/* A project or a preset, which only a file with the same extension may replace: its next revision. */
void ss_guard_protect_document(SsGuard *guard, const char *path);

/* Takes the name of a result, in a folder that exists. Fails if another result has it, or it is protected. */
bool ss_guard_reserve(SsGuard *guard, const char *path, GError **error);

/* Fails if the file at `path` is protected. */
bool ss_path_check_unprotected(const char *path, GError **error);
/* The same, and also if something is in the way or the folder cannot be written to. */
bool ss_path_check_writable(const char *path, bool overwrite, GError **error);
/* The error for a write that failed with this errno. */
bool ss_fail_to_write(GError **error, const char *path, int code);
