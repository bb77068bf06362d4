/*
 * The curve panel shows the selected effect's shutter, and each of its parameters that has keyframes. It
 * hides if there is none.
 */
#pragma once

#include "ui/model/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_CURVE_PANEL (ss_curve_panel_get_type())
G_DECLARE_FINAL_TYPE(SsCurvePanel, ss_curve_panel, SS, CURVE_PANEL, GtkBox)

/* Once. The preview and the film's stretch must outlive the widget. Its controls get the width of `side`,
 * so that the curve lines up with the film. */
void ss_curve_panel_bind(SsCurvePanel *self, SsPreview *preview, GtkWidget *side, GtkAdjustment *stretch);
