/*
 * A parameter row holds the controls for one parameter: its value, unit, keyframe and reset. It is built
 * from the effect's table.
 */
#pragma once

#include "ui/model/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_PARAM_ROW (ss_param_row_get_type())
G_DECLARE_FINAL_TYPE(SsParamRow, ss_param_row, SS, PARAM_ROW, GtkBox)

/* For the effect at this place in the stack. */
GtkWidget *ss_param_row_new(SsPreview *preview, int effect, int param);
