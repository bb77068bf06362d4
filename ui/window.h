/* The editor's window: it owns the document and routes actions to it. */
#pragma once

#include "ui/document.h"

#include <adwaita.h>

#define SS_TYPE_EDITOR_WINDOW (ss_editor_window_get_type())
G_DECLARE_FINAL_TYPE(SsEditorWindow, ss_editor_window, SS, EDITOR_WINDOW, AdwApplicationWindow)

GtkWindow *ss_editor_window_new(GtkApplication *application, SsDocument *document);
