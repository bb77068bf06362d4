/*
 * The sidebar holds the effect stack, with the other panels and the running jobs under it.
 */
#pragma once

#include "ui/model/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_SIDEBAR (ss_sidebar_get_type())
G_DECLARE_FINAL_TYPE(SsSidebar, ss_sidebar, SS, SIDEBAR, GtkBox)

/* Once. The preview must outlive the widget. */
void ss_sidebar_bind(SsSidebar *self, SsPreview *preview);

void ss_sidebar_offer_effects(SsSidebar *self);
