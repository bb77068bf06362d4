/*
 * The viewer shows the frame as video, depth or points, with the tools over it. It emits "changed" for all
 * that its bar shows.
 */
#pragma once

#include "ui/viewer/tool.h"

#define SS_TYPE_VIEWER (ss_viewer_get_type())
G_DECLARE_FINAL_TYPE(SsViewer, ss_viewer, SS, VIEWER, GtkGLArea)

/* Once, as the child of a GtkOverlay. The two must outlive the widget. It gives its window the actions
 * "view.*". */
void ss_viewer_bind(SsViewer *self, SsPreview *preview, SsInspector *inspector);

/* Stops its own work. */
void ss_viewer_close(SsViewer *self);

bool ss_viewer_shows(SsViewer *self, SsView view);
SsPointer *ss_viewer_hand(SsViewer *self);

/* The screen's pixels for each of the frame's; 0 if no picture shows. */
float ss_viewer_magnification(SsViewer *self);
