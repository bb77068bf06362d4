/*
 * This module reopens each project as it was left: on the same frame, with the same effect selected and the
 * same view. That is kept among the user's state files, so that looking at a project never changes it.
 */
#pragma once

#include "ui/viewer/viewer.h"

/* Once, after the viewer is bound. */
void ss_keep_last_view(SsViewer *viewer, SsPreview *preview);
