#include "engine/effects/paint/strokes.h"

#include "engine/base/text.h"
#include "engine/media/colour_match.h"

static void clear_stroke(void *stroke)
{
    ss_shape_free(((SsPaintedStroke *)stroke)->shape);
}

static bool parse_stroke(const char *text, SsPaintedStroke *stroke)
{
    const char *colon = strchr(text, ':');
    const char *slash = colon ? strchr(colon, '/') : NULL;
    if (!slash) {
        return false;
    }
    g_autofree char *ink = g_strndup(colon + 1, (gsize)(slash - colon - 1));
    g_autofree char *path = g_strdup_printf("%.*s%s", (int)(colon + 1 - text), text, slash);
    float offset[2] = {0};
    if (ss_parse_numbers(ink, offset, 2) == 2) {
        stroke->offset = (SsPoint){offset[0], offset[1]};
    } else if (!ss_colour_check(ink, NULL) ||
               g_strlcpy(stroke->colour, ink, sizeof stroke->colour) >= sizeof stroke->colour) {
        return false;
    }
    stroke->shape =
        hypotf(offset[0], offset[1]) < 2 * SS_LARGEST_SIDE ? ss_shape_parse(SS_FIGURE_PAINT, path) : NULL;
    stroke->frame = stroke->shape ? ss_shape_key_frame(stroke->shape, 0) : 0;
    return stroke->shape != NULL;
}

GArray *ss_painted_strokes_parse(const char *text, GError **error)
{
    g_autoptr(GArray) strokes = g_array_new(FALSE, FALSE, sizeof(SsPaintedStroke));
    g_array_set_clear_func(strokes, clear_stroke);
    g_auto(GStrv) parts = g_strsplit(text, ";", -1);
    for (char **part = parts; *part; part++) {
        SsPaintedStroke stroke = {0};
        if (strokes->len == SS_MOST_PAINT_STROKES) {
            ss_fail_usage(error, _("One Paint holds at most %d strokes; add another."),
                          SS_MOST_PAINT_STROKES);
            return NULL;
        }
        if (!parse_stroke(*part, &stroke)) {
            ss_fail_usage(error,
                          _("“%s” is not a stroke; write FRAME:COLOUR/RADIUS,X,Y,..., or "
                            "FRAME:DX,DY/RADIUS,X,Y,... to clone from that far off."),
                          *part);
            return NULL;
        }
        g_array_append_val(strokes, stroke);
    }
    return g_steal_pointer(&strokes);
}

char *ss_painted_strokes_with(const char *text, const SsPaintedStroke *stroke)
{
    g_autofree char *path = ss_shape_format(stroke->shape);
    GString *all = g_string_new(text);
    g_string_append_printf(all, *text ? ";%d:%s" : "%d:%s", stroke->frame, stroke->colour);
    if (!*stroke->colour) {
        ss_append_numbers(all, (float[]){stroke->offset.x, stroke->offset.y}, 2, 0);
    }
    return g_string_free(g_string_append(all, strchr(path, '/')), FALSE);
}
