#include "engine/effects/insert/lettering.h"

#include "engine/media/colour.h"

#include <pango/pangocairo.h>

/* In pixels: the size that it is measured at, and the clear rim that filtering needs. */
#define MEASURED_SIZE 200
#define RIM 4
#define MOST_CHARACTERS 2000

static PangoLayout *layout_of(const char *text, const char *font)
{
    g_autoptr(PangoFontMap) fonts = pango_cairo_font_map_new();
    PangoContext *context = pango_font_map_create_context(fonts);
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    pango_cairo_context_set_font_options(context, options);
    cairo_font_options_destroy(options);
    PangoLayout *layout = pango_layout_new(context);
    g_object_unref(context);
    g_autoptr(PangoFontDescription) description = pango_font_description_from_string(font);
    pango_font_description_set_absolute_size(description, MEASURED_SIZE * PANGO_SCALE);
    pango_layout_set_font_description(layout, description);
    pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

static bool has_family(PangoLayout *layout, const char *name)
{
    g_autofree PangoFontFamily **families = NULL;
    int count = 0;
    pango_context_list_families(pango_layout_get_context(layout), &families, &count);
    bool has = !name || !g_ascii_strcasecmp(name, "sans") || !g_ascii_strcasecmp(name, "sans-serif");
    for (int i = 0; i < count && !has; i++) {
        has = !g_ascii_strcasecmp(name, pango_font_family_get_name(families[i]));
    }
    return has;
}

bool ss_lettering_check(const char *text, const char *font, GError **error)
{
    if (!g_utf8_validate(text, -1, NULL) || !g_utf8_validate(font, -1, NULL) ||
        g_utf8_strlen(text, -1) > MOST_CHARACTERS) {
        return ss_fail_usage(error,
                             _("The text to insert and its font must be UTF-8, of at most %d characters."),
                             MOST_CHARACTERS);
    }
    g_autoptr(PangoLayout) layout = layout_of(text, font);
    const char *family = pango_font_description_get_family(pango_layout_get_font_description(layout));
    if (!has_family(layout, family)) {
        return ss_fail(error,
                       _("The font “%s” is not installed; install it, or choose one that fc-list names."),
                       family);
    }
    PangoRectangle ink;
    pango_layout_get_pixel_extents(layout, &ink, NULL);
    if (pango_layout_get_unknown_glyphs_count(layout) > 0) {
        return ss_fail(
            error, _("No installed font has all the characters of “%s”; install one for its script."), text);
    }
    return ink.width > 0 || ss_fail_usage(error, _("The text to insert is blank; type some words."));
}

SsImage *ss_lettering_draw(SsDevice *device, const char *text, const char *font, const float light[3],
                           int widest)
{
    g_autoptr(PangoLayout) layout = layout_of(text, font);
    PangoRectangle ink;
    pango_layout_get_pixel_extents(layout, &ink, NULL);
    const double scale = (double)widest / MAX(MAX(ink.width, 3 * ink.height / 2), 1);
    const SsSize size = {(int)ceil(ink.width * scale) + 2 * RIM, (int)ceil(ink.height * scale) + 2 * RIM};
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, size.width, size.height);
    cairo_t *painter = cairo_create(surface);
    cairo_translate(painter, RIM - ink.x * scale, RIM - ink.y * scale);
    cairo_scale(painter, scale, scale);
    cairo_set_source_rgb(painter, 1, 1, 1);
    pango_cairo_show_layout(painter, layout);
    cairo_destroy(painter);
    cairo_surface_flush(surface);
    const ptrdiff_t count = (ptrdiff_t)size.width * size.height;
    const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(surface);
    g_autofree float *values = g_new0(float, (gsize)count *SS_ARTWORK_LAYERS);
    for (ptrdiff_t i = 0; pixels && i < count; i++) {
        const guint32 alpha = pixels[i] >> 24;
        const float cover = values[SS_ARTWORK_ALPHA * count + i] = (float)alpha / 255;
        for (int c = 0; c < 3 && alpha > 0; c++) {
            const double coded = (double)(pixels[i] >> (16 - 8 * c) & 255) / alpha;
            values[c * count + i] =
                cover * (pixels[i] == alpha * 0x01010101
                             ? light[c]
                             : (float)(255 * ss_colour_to_light(&(SsColourFormat){0}, coded)));
        }
    }
    cairo_surface_destroy(surface);
    SsImage *artwork = ss_floats_new(device, size, SS_ARTWORK_LAYERS);
    ss_image_write(artwork, values);
    return artwork;
}
