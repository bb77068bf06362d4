/*
 * The region panel lists the selected effect's masks and boxes, with the settings of the selected one.
 */
#pragma once

#include "ui/model/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_REGION_PANEL (ss_region_panel_get_type())
G_DECLARE_FINAL_TYPE(SsRegionPanel, ss_region_panel, SS, REGION_PANEL, GtkBox)

/* Once. The preview must outlive the widget. */
void ss_region_panel_bind(SsRegionPanel *self, SsPreview *preview);
