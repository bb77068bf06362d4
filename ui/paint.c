#include "ui/paint.h"

void ss_paint_use(cairo_t *painter, GdkRGBA colour, float opacity)
{
    colour.alpha *= opacity;
    gdk_cairo_set_source_rgba(painter, &colour);
}

void ss_paint_line(cairo_t *painter, SsPoint from, SsPoint to)
{
    cairo_move_to(painter, (double)from.x, (double)from.y);
    cairo_line_to(painter, (double)to.x, (double)to.y);
}

void ss_paint_fill_rectangle(cairo_t *painter, SsPoint corner, SsPoint size, GdkRGBA colour, float opacity)
{
    ss_paint_use(painter, colour, opacity);
    cairo_rectangle(painter, (double)corner.x, (double)corner.y, (double)size.x, (double)size.y);
    cairo_fill(painter);
}

void ss_paint_stroke(cairo_t *painter, GdkRGBA colour)
{
    cairo_set_source_rgba(painter, 0, 0, 0, 0.45 * (double)colour.alpha);
    cairo_set_line_width(painter, 3.2);
    cairo_stroke_preserve(painter);
    ss_paint_use(painter, colour, 1);
    cairo_set_line_width(painter, 1.4);
    cairo_stroke(painter);
}

void ss_paint_handle(cairo_t *painter, SsPoint place, SsHandleLook look, GdkRGBA colour)
{
    cairo_save(painter);
    cairo_translate(painter, (double)place.x, (double)place.y);
    cairo_rotate(painter, look == SS_HANDLE_DIAMOND ? G_PI / 4 : 0);
    cairo_new_path(painter);
    if (look == SS_HANDLE_ROUND || look == SS_HANDLE_RING) {
        cairo_arc(painter, 0, 0, look == SS_HANDLE_RING ? 6 : 5, 0, 2 * G_PI);
    } else {
        cairo_rectangle(painter, -3.5, -3.5, 7, 7);
    }
    cairo_path_t *outline = cairo_copy_path(painter);
    ss_paint_stroke(painter, colour);
    if (look != SS_HANDLE_RING) {
        cairo_append_path(painter, outline);
        cairo_fill(painter);
    }
    cairo_path_destroy(outline);
    cairo_restore(painter);
}

void ss_paint_label(cairo_t *painter, GtkWidget *widget, const char *text, SsPoint place, SsPoint anchor)
{
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(widget, text);
    g_autoptr(PangoAttrList) small = pango_attr_list_new();
    pango_attr_list_insert(small, pango_attr_scale_new(PANGO_SCALE_SMALL));
    pango_layout_set_attributes(layout, small);
    int width;
    int height;
    pango_layout_get_pixel_size(layout, &width, &height);
    const SsPoint size = {(float)width + 8, (float)height + 2};
    const SsPoint corner = {roundf(place.x - anchor.x * size.x), roundf(place.y - anchor.y * size.y)};
    ss_paint_fill_rectangle(painter, corner, size, (GdkRGBA){0, 0, 0, 1}, 0.55F);
    ss_paint_use(painter, SS_WHITE, 0.9F);
    cairo_move_to(painter, (double)corner.x + 4, (double)corner.y + 1);
    pango_cairo_show_layout(painter, layout);
    cairo_new_path(painter);
}

cairo_surface_t *ss_paint_surface_of(const SsImage *picture, const SsImage *light_table)
{
    const SsSize size = ss_image_size(picture);
    g_autofree guint8 *bytes = ss_picture_read_for_screen(picture, light_table);
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, size.width, size.height);
    guint32 *pixels = (guint32 *)cairo_image_surface_get_data(surface);
    for (size_t i = 0; pixels && i < (size_t)size.width * (size_t)size.height; i++) {
        pixels[i] = (guint32)(bytes[4 * i] << 16 | bytes[4 * i + 1] << 8 | bytes[4 * i + 2]);
    }
    cairo_surface_mark_dirty(surface);
    return surface;
}
