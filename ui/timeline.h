/* Transport buttons, the frame number and a bar to scrub. */
#pragma once

#include "ui/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_TIMELINE (ss_timeline_get_type())
G_DECLARE_FINAL_TYPE(SsTimeline, ss_timeline, SS, TIMELINE, GtkBox)

/* Once. The preview must outlive the widget. */
void ss_timeline_bind(SsTimeline *self, SsPreview *preview);
