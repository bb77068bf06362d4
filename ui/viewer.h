/* The picture: video, depth, or points that a drag orbits. */
#pragma once

#include "render/renderer.h"
#include "ui/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_VIEWER (ss_viewer_get_type())
G_DECLARE_FINAL_TYPE(SsViewer, ss_viewer, SS, VIEWER, GtkGLArea)

/* Once, before it is shown. The preview must outlive the widget. */
void ss_viewer_bind(SsViewer *self, SsPreview *preview);
void ss_viewer_set_view(SsViewer *self, SsView view);
void ss_viewer_set_original(SsViewer *self, bool original);
