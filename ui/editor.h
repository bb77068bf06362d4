/* The editor as a program. */
#pragma once

#include "engine/project/project.h"

typedef struct _SsEditorWindow SsEditorWindow;

typedef struct {
    SsProject *project; /* taken over; may be NULL */
    const SsResources *resources;
    void (*started)(SsEditorWindow *window); /* for a program that drives the window; may be NULL */
} SsEditorLaunch;

/* Returns when the window is closed and its jobs have stopped. */
bool ss_editor_run(SsEditorLaunch launch, GError **error);
