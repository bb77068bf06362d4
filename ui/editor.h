/*
 * This is the editor's entry point, which starts GTK and opens the window.
 */
#pragma once

#include "engine/project/project.h"

typedef struct {
    SsProject *project; /* taken over; may be NULL */
    const SsResources *resources;
    void (*started)(void *window); /* an SsEditorWindow, for a program that drives the window; may be NULL */
} SsEditorLaunch;

/* Returns when the window is closed and its jobs have stopped. */
bool ss_editor_run(SsEditorLaunch launch, GError **error);
