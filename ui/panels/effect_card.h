/*
 * An effect card stands for one effect of the stack, and shows its controls while it is selected.
 */
#pragma once

#include "ui/model/preview.h"

#include <gtk/gtk.h>

#define SS_TYPE_EFFECT_CARD (ss_effect_card_get_type())
G_DECLARE_FINAL_TYPE(SsEffectCard, ss_effect_card, SS, EFFECT_CARD, GtkBox)

/* For the effect at this place, as long as it stays there. */
GtkWidget *ss_effect_card_new(SsPreview *preview, int index);
void ss_effect_card_refresh(SsEffectCard *self);
const SsEffectType *ss_effect_card_type(SsEffectCard *self);
