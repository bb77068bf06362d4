/* The editor as a program. */
#pragma once

#include "engine/project/project.h"

/* Returns when the window is closed and its jobs have stopped. Takes the project over; it may be NULL. */
bool ss_editor_run(SsProject *project, const SsResources *resources, GError **error);
