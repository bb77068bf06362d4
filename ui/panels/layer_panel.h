/*
 * The layer panel shows each layer on offer with its picture and name. Its height never changes.
 */
#pragma once

#include "ui/model/offers.h"

#include <gtk/gtk.h>

GtkWidget *ss_layer_panel_new(SsOffers *offers);
