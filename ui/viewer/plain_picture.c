#include "ui/viewer/plain_picture.h"

/* Between two shares of its width. */
static void paint_part(const SsPane *pane, cairo_t *painter, const SsImage *picture, float from, float to)
{
    const SsBounds bounds = pane->picture;
    cairo_surface_t *surface = ss_paint_surface_of(picture, pane->drawing.frame->light_table);
    cairo_save(painter);
    cairo_translate(painter, (double)bounds.left, (double)bounds.top);
    cairo_scale(painter, (double)fmaxf(ss_bounds_width(bounds), 1) / picture->plane.width,
                (double)fmaxf(ss_bounds_height(bounds), 1) / picture->plane.height);
    cairo_set_source_surface(painter, surface, 0, 0);
    cairo_rectangle(painter, (double)from * picture->plane.width, 0,
                    (double)(to - from) * picture->plane.width, picture->plane.height);
    cairo_fill(painter);
    cairo_restore(painter);
    cairo_surface_destroy(surface);
}

void ss_pane_paint_plainly(const SsPane *pane, cairo_t *painter)
{
    const SsShownFrame *frame = pane->drawing.frame;
    cairo_set_source_rgb(painter, 0.07, 0.07, 0.075);
    cairo_paint(painter);
    if (!frame) {
        return;
    }
    const float edge = frame->original ? pane->drawing.original : 0;
    if (frame->original && edge > 0) {
        paint_part(pane, painter, frame->original, 0, edge);
    }
    if (edge < 1) {
        paint_part(pane, painter, frame->picture, edge, 1);
    }
}
