/*
 * The sidebar holds the effect stack, with the other panels and the running jobs under it.
 */
#pragma once

#include "ui/model/offers.h"
#include <adwaita.h>

#define SS_TYPE_SIDEBAR (ss_sidebar_get_type())
G_DECLARE_FINAL_TYPE(SsSidebar, ss_sidebar, SS, SIDEBAR, GtkBox)

/* Once. The preview must outlive the widget. */
void ss_sidebar_bind(SsSidebar *self, SsOffers *offers);

void ss_sidebar_offer_effects(SsSidebar *self);

/* Messages show here, where they cover neither the picture nor the timeline. */
AdwToastOverlay *ss_sidebar_toasts(SsSidebar *self);
