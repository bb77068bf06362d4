/*
 * These functions know which files a project reads, and what to name others after.
 */
#pragma once

#include "engine/project/project.h"

/* Protects everything that the project reads, whether that is open or not. */
SsGuard *ss_project_guard(const SsProject *project);
/* Whether the project can and may be saved there. */
bool ss_project_check_path(const SsProject *project, const char *path, bool overwrite, GError **error);

/* Its file's or its clip's name without the extension, in the file system's encoding. */
char *ss_project_stem(const SsProject *project);
bool ss_project_source_is_missing(const SsProject *project);
