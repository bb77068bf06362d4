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
void ss_viewer_bind(SsViewer *self, SsOffers *offers, SsInspector *inspector);

/* For a display without OpenGL, before it is shown: the video alone, drawn by Cairo. */
void ss_viewer_do_without_graphics(SsViewer *self);

/* What it shows and from where, as text to keep. Other text is ignored. */
char *ss_viewer_describe_view(SsViewer *self);
void ss_viewer_restore_view(SsViewer *self, const char *text);

/* Stops its own work. */
void ss_viewer_close(SsViewer *self);

bool ss_viewer_shows(SsViewer *self, SsView view);
/* Whether a drag at the pointer would turn the 3D view. */
bool ss_viewer_orbits(SsViewer *self);
SsPointer *ss_viewer_hand(SsViewer *self);

/* The screen's pixels for each of the frame's; 0 if no picture shows. */
float ss_viewer_magnification(SsViewer *self);
