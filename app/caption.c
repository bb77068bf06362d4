#include "app/caption.h"

#include <gio/gio.h>
#include <pango/pangocairo.h>

static PangoLayout *lay_out(const char *text, int height)
{
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    PangoLayout *layout = pango_layout_new(context);
    PangoFontDescription *font = pango_font_description_from_string("Sans");
    PangoTabArray *tabs = pango_tab_array_new_with_positions(1, TRUE, PANGO_TAB_LEFT, 7 * height);
    pango_font_description_set_absolute_size(font, 0.75 * height * PANGO_SCALE);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_tabs(layout, tabs);
    pango_layout_set_spacing(layout, height / 4 * PANGO_SCALE);
    pango_layout_set_text(layout, text, -1);
    g_object_unref(context);
    pango_tab_array_free(tabs);
    pango_font_description_free(font);
    return layout;
}

SsCaption ss_caption_new(const char *text, int height)
{
    g_autoptr(PangoLayout) layout = lay_out(text, height);
    const int margin = height / 2;
    SsSize size;
    pango_layout_get_pixel_size(layout, &size.width, &size.height);
    size = (SsSize){size.width + 2 * margin, size.height + 2 * margin};
    const SsCaption caption = {g_malloc0_n((gsize)size.width * (gsize)size.height, 4), size};
    cairo_surface_t *surface = cairo_image_surface_create_for_data(caption.pixels, CAIRO_FORMAT_ARGB32,
                                                                   size.width, size.height, 4 * size.width);
    cairo_t *painter = cairo_create(surface);
    cairo_set_source_rgba(painter, 0, 0, 0, 0.75);
    cairo_paint(painter);
    cairo_set_source_rgb(painter, 1, 1, 1);
    cairo_move_to(painter, margin, margin);
    pango_cairo_show_layout(painter, layout);
    cairo_destroy(painter);
    cairo_surface_destroy(surface);
    return caption;
}

void ss_caption_clear(SsCaption *caption)
{
    g_clear_pointer(&caption->pixels, g_free);
}
