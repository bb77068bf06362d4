#include "ui/viewer/navigation.h"

#define LEAST_SCALE 0.05F
#define MOST_MAGNIFICATION 32.0F
#define LEGEND_WIDTH 220.0F

static void keep_in_sight(SsZoom *zoom)
{
    zoom->across = ss_clamp(zoom->across, -0.5F, 0.5F);
    zoom->down = ss_clamp(zoom->down, -0.5F, 0.5F);
}

void ss_navigate_by_drag(SsDrawing *drawing, const SsDrawing *before, const SsPane *pane, SsPoint drag,
                         bool pans)
{
    drawing->orbit = before->orbit;
    if (pane->is_3d && pans) {
        const float height = pane->area.bottom - pane->area.top;
        ss_orbit_pan(&drawing->orbit, drag.x / height, drag.y / height);
    } else if (pane->is_3d) {
        ss_orbit_turn(&drawing->orbit, (double)drag.x, (double)drag.y);
    } else if (drawing->zoom.scale > 0) {
        drawing->zoom.across = before->zoom.across + drag.x / (pane->picture.right - pane->picture.left);
        drawing->zoom.down = before->zoom.down + drag.y / (pane->picture.bottom - pane->picture.top);
        keep_in_sight(&drawing->zoom);
    }
}

float ss_pane_magnification(const SsPane *pane)
{
    const SsShownFrame *frame = pane->drawing.frame;
    const int rows = frame && frame->is_final ? frame->size.height : pane->clip.height;
    const float fitted = fminf((pane->area.right - pane->area.left) / pane->drawing.aspect,
                               pane->area.bottom - pane->area.top);
    return fitted * (pane->drawing.zoom.scale > 0 ? pane->drawing.zoom.scale : 1) *
           (float)gtk_widget_get_scale_factor(pane->widget) / (float)rows;
}

void ss_navigate_by_zoom(SsDrawing *drawing, const SsPane *pane, float factor, SsPoint place)
{
    if (pane->is_3d) {
        ss_orbit_zoom(&drawing->orbit, -5 * log((double)factor));
        return;
    }
    SsZoom *zoom = &drawing->zoom;
    const float scale = zoom->scale > 0 ? zoom->scale : 1;
    factor =
        ss_clamp(factor, LEAST_SCALE / scale, fmaxf(MOST_MAGNIFICATION / ss_pane_magnification(pane), 1));
    zoom->scale = scale * factor;
    zoom->across += (place.x - (pane->area.left + pane->area.right) / 2) /
                    (pane->picture.right - pane->picture.left) * (1 / factor - 1);
    zoom->down += (place.y - (pane->area.top + pane->area.bottom) / 2) /
                  (pane->picture.bottom - pane->picture.top) * (1 / factor - 1);
    keep_in_sight(zoom);
}

static void draw_wipe(const SsPane *pane, cairo_t *painter)
{
    const float x = ss_mix(pane->picture.left, pane->picture.right, pane->drawing.original);
    const float top = fmaxf(pane->picture.top, pane->area.top);
    const float bottom = fminf(pane->picture.bottom, pane->area.bottom);
    if (pane->drawing.original < 1) {
        ss_paint_line(painter, (SsPoint){x, top}, (SsPoint){x, bottom});
        ss_paint_stroke(painter, SS_WHITE);
        ss_paint_handle(painter, (SsPoint){x, (top + bottom) / 2}, SS_HANDLE_ROUND, SS_WHITE);
        ss_paint_label(painter, pane->widget, _("After"), (SsPoint){x + 8, bottom - 8}, (SsPoint){0, 1});
    }
    ss_paint_label(painter, pane->widget, _("Before"), (SsPoint){fminf(x, pane->area.right) - 8, bottom - 8},
                   (SsPoint){1, 1});
}

static void draw_depth_scale(const SsPane *pane, cairo_t *painter)
{
    const float width = fminf(LEGEND_WIDTH, pane->area.right - pane->area.left - 24);
    const SsPoint corner = {pane->area.right - width - 12, pane->area.bottom - 20};
    const bool shows_confidence = pane->drawing.shows_confidence;
    cairo_pattern_t *ramp = cairo_pattern_create_linear((double)(corner.x + width), 0, (double)corner.x, 0);
    for (int i = 0; i < SS_DEPTH_COLOURS; i++) {
        const double share = (double)i / (SS_DEPTH_COLOURS - 1);
        const float *colour =
            shows_confidence ? (float[]){(float)share, (float)share, (float)share} : ss_depth_colours[i];
        cairo_pattern_add_color_stop_rgb(ramp, share, (double)colour[0], (double)colour[1],
                                         (double)colour[2]);
    }
    cairo_rectangle(painter, (double)corner.x, (double)corner.y, (double)width, 9);
    cairo_set_source(painter, ramp);
    cairo_fill_preserve(painter);
    cairo_pattern_destroy(ramp);
    ss_paint_stroke(painter, (GdkRGBA){1, 1, 1, 0.5F});
    float range[2];
    ss_depth_colour_range(pane->drawing.solve, pane->drawing.frame->index, range);
    const char *const formats[3] = {_("near %.3g"), "%.3g", _("far %.3g")};
    for (int i = 0; i < 3; i++) {
        const float share = (float)i / 2;
        g_autofree char *text =
            shows_confidence
                ? g_strdup(i ? _("guessed") : _("sure"))
                : g_strdup_printf(formats[i],
                                  (double)ss_depth_from_inverse(ss_mix(range[1], range[0], share)));
        if (i != 1 || !shows_confidence) {
            ss_paint_label(painter, pane->widget, text, (SsPoint){corner.x + share * width, corner.y - 3},
                           (SsPoint){share, 1});
        }
    }
}

static void draw_planned_path(const SsPane *pane, cairo_t *painter, const GArray *path)
{
    for (guint i = 1; i < path->len; i++) {
        ss_pane_add_line(pane, painter, g_array_index(path, SsVector, i - 1),
                         g_array_index(path, SsVector, i));
    }
    ss_paint_use(painter, SS_GREEN, 1);
    cairo_set_line_width(painter, 1.5);
    cairo_stroke(painter);
    ss_paint_label(painter, pane->widget, _("Green: the steadied path"),
                   (SsPoint){pane->area.right - 12, pane->area.top + 12}, (SsPoint){1, 0});
}

void ss_pane_draw_legend(const SsPane *pane, cairo_t *painter)
{
    const SsShownFrame *frame = pane->drawing.frame;
    if (frame && frame->path && pane->is_3d) {
        draw_planned_path(pane, painter, frame->path);
    }
    if (frame && pane->drawing.view == SS_VIEW_VIDEO && pane->drawing.original > 0) {
        draw_wipe(pane, painter);
    } else if (pane->solved && pane->drawing.view != SS_VIEW_VIDEO &&
               !ss_solved_frame_has_depth(*pane->solved)) {
        ss_paint_label(painter, pane->widget, _("The camera moves too little to give depth"),
                       (SsPoint){pane->area.right - 12, pane->area.bottom - 12}, (SsPoint){1, 1});
    } else if (pane->solved && pane->drawing.view == SS_VIEW_DEPTH && frame && frame->depth) {
        draw_depth_scale(pane, painter);
    }
}
