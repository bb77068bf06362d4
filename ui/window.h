/*
 * The editor's window owns the document, and arranges the widgets round it.
 */
#pragma once

#include "ui/files.h"
#include "ui/model/preview.h"

#include <adwaita.h>

#define SS_TYPE_EDITOR_WINDOW (ss_editor_window_get_type())
G_DECLARE_FINAL_TYPE(SsEditorWindow, ss_editor_window, SS, EDITOR_WINDOW, AdwApplicationWindow)

/* What `resources` points to must outlive the window. */
SsEditorWindow *ss_editor_window_new(GtkApplication *application, const SsResources *resources);

SsFiles *ss_editor_window_files(SsEditorWindow *self);
SsPreview *ss_editor_window_preview(SsEditorWindow *self);

/* Before it is shown. */
void ss_editor_window_do_without_graphics(SsEditorWindow *self);
