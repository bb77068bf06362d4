/* One effect of the stack, with controls made from its parameter table. */
#pragma once

#include "ui/document.h"

#include <gtk/gtk.h>

#define SS_TYPE_EFFECT_CARD (ss_effect_card_get_type())
G_DECLARE_FINAL_TYPE(SsEffectCard, ss_effect_card, SS, EFFECT_CARD, GtkBox)

/* For a GtkBox, which the card leaves when its effect is deleted. */
GtkWidget *ss_effect_card_new(SsDocument *document, SsEffect *effect);
