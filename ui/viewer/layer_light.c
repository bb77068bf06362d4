/* Lights up the layer under the pointer. */
#include "ui/viewer/tool.h"

SsOffer ss_layer_under(const SsPointer *pointer, const SsPane *pane)
{
    const GArray *offers = ss_offers_list(pointer->offers);
    const bool chooses = pointer->tool == &ss_tool_select || pointer->tool == &ss_tool_remove ||
                         pointer->tool == &ss_tool_focus;
    SsOffer found = {0};
    for (guint i = 0; chooses && !pane->is_3d && ss_bounds_hold(pane->area, pointer->now) && i < offers->len;
         i++) {
        const SsOffer offer = g_array_index(offers, SsOffer, i);
        /* The smaller of two is the harder to point at. */
        if (offer.outline &&
            ss_grid_sample_or(offer.outline->coverage, ss_pane_to_clip(pane, pointer->now), 0) > 0.3F &&
            (!found.outline ||
             ss_bounds_side(offer.outline->info.bounds) < ss_bounds_side(found.outline->info.bounds))) {
            found = offer;
        }
    }
    return found;
}

static void tint(const SsPane *pane, cairo_t *painter, const SsGrid *coverage)
{
    cairo_surface_t *mask =
        cairo_image_surface_create(CAIRO_FORMAT_A8, coverage->size.width, coverage->size.height);
    guint8 *bytes = cairo_image_surface_get_data(mask);
    const ptrdiff_t stride = cairo_image_surface_get_stride(mask);
    SS_EACH_CELL (coverage, x, y) {
        bytes[y * stride + x] = (guint8)(255 * ss_clamp(*ss_grid_at(coverage, 0, x, y), 0, 1));
    }
    cairo_surface_mark_dirty(mask);
    const SsPoint from = ss_pane_from_clip(pane, coverage->area.left, coverage->area.top);
    const SsPoint to = ss_pane_from_clip(pane, coverage->area.right, coverage->area.bottom);
    cairo_save(painter);
    cairo_translate(painter, (double)from.x, (double)from.y);
    cairo_scale(painter, (double)fmaxf(to.x - from.x, 1) / coverage->size.width,
                (double)fmaxf(to.y - from.y, 1) / coverage->size.height);
    ss_paint_use(painter, SS_BLUE, 0.3F);
    cairo_mask_surface(painter, mask, 0, 0);
    cairo_restore(painter);
    cairo_surface_destroy(mask);
}

void ss_layer_light_up(const SsPointer *pointer, const SsPane *pane, cairo_t *painter)
{
    /* After a click for the focus, the light would hide its result. */
    const bool has_focused =
        pointer->tool == &ss_tool_focus && ss_point_distance(pointer->now, pointer->start) < SS_GRIP;
    const SsOffer offer = pointer->busy || has_focused ? (SsOffer){0} : ss_layer_under(pointer, pane);
    if (!offer.outline) {
        return;
    }
    tint(pane, painter, offer.outline->coverage);
    ss_pane_add_outline(pane, painter, offer.outline->coverage);
    ss_paint_stroke(painter, SS_WHITE);
    if (offer.name) {
        /* Under its feet, where it covers no face. */
        const SsBounds bounds = offer.outline->info.bounds;
        const SsPoint place = ss_pane_from_clip(pane, (bounds.left + bounds.right) / 2, bounds.bottom);
        ss_paint_label(painter, pane->widget, offer.name,
                       (SsPoint){place.x, fminf(place.y + 24, pane->area.bottom - 4)}, (SsPoint){0.5F, 1});
    }
}
