/*
 * The scene panel shows what the analysis found, and offers to run it again.
 */
#pragma once

#include "ui/model/document.h"

#include <gtk/gtk.h>

#define SS_TYPE_SCENE_PANEL (ss_scene_panel_get_type())
G_DECLARE_FINAL_TYPE(SsScenePanel, ss_scene_panel, SS, SCENE_PANEL, GtkBox)

/* Once. The document must outlive the widget. */
void ss_scene_panel_bind(SsScenePanel *self, SsDocument *document);
