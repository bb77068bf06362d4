/*
 * The timeline joins the transport buttons, the film strip and the curves.
 */
#pragma once

#include "ui/model/inspector.h"

#include <gtk/gtk.h>

#define SS_TYPE_TIMELINE (ss_timeline_get_type())
G_DECLARE_FINAL_TYPE(SsTimeline, ss_timeline, SS, TIMELINE, GtkBox)

/* Once. The two must outlive the widget. It gives its window the actions "time.*". */
void ss_timeline_bind(SsTimeline *self, SsPreview *preview, SsInspector *inspector);

/* Stops its own work. */
void ss_timeline_close(SsTimeline *self);
