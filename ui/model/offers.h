/*
 * Offers are the layers that can be chosen on the playhead's frame: the project's, and whatever else is seen
 * to move there once the playhead rests. It emits "changed".
 */
#pragma once

#include "ui/model/preview.h"

#define SS_TYPE_OFFERS (ss_offers_get_type())
G_DECLARE_FINAL_TYPE(SsOffers, ss_offers, SS, OFFERS, GObject)

/* Its members are borrowed until the next signal. */
typedef struct {
    const char *name; /* NULL if it is not the project's */
    const char *subject;
    const SsOutline *outline; /* NULL if it is not known on this frame */
} SsOffer;

SsOffers *ss_offers_new(SsPreview *preview);
SsPreview *ss_offers_preview(SsOffers *self);
/* Borrowed: SsOffer. */
const GArray *ss_offers_list(SsOffers *self);

/* "use", which takes a verb and a layer's subject. */
GSimpleActionGroup *ss_offers_actions_new(SsOffers *self);
/* What can be done with one, through those as "layer.*". */
GMenuModel *ss_offer_menu_new(const char *subject);
