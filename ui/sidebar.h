/* The effect stack, what is known of the scene, and the running job. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

#define SS_TYPE_SIDEBAR (ss_sidebar_get_type())
G_DECLARE_FINAL_TYPE(SsSidebar, ss_sidebar, SS, SIDEBAR, GtkBox)

/* Once. The document must outlive the widget. */
void ss_sidebar_bind(SsSidebar *self, SsDocument *document);
