#include "render/gl.h"
#include "ui/viewer/navigation.h"
#include "ui/viewer/plain_picture.h"
#include "ui/viewer/viewer_private.h"

#define GAP 2.0F

G_DEFINE_FINAL_TYPE(SsViewer, ss_viewer, GTK_TYPE_GL_AREA)

typedef struct {
    SsDocument *document;
    char *message;
} Notice;

static void deliver_notice(void *data)
{
    g_autofree Notice *notice = data;
    g_autofree char *message = notice->message;
    g_autoptr(SsDocument) document = notice->document;
    ss_document_tell(document, message);
}

/* Notices come in the middle of drawing, when no widget may be added. */
static void queue_notice(void *user, const char *message)
{
    const Notice notice = {g_object_ref(ss_preview_document(SS_VIEWER(user)->preview)), g_strdup(message)};
    g_idle_add_once(deliver_notice, g_memdup2(&notice, sizeof notice));
}

static void realize(GtkWidget *widget)
{
    SsViewer *self = SS_VIEWER(widget);
    GtkGLArea *area = GTK_GL_AREA(widget);
    GTK_WIDGET_CLASS(ss_viewer_parent_class)->realize(widget);
    gtk_gl_area_make_current(area);
    g_autoptr(GError) error = NULL;
    if (self->lacks_graphics || gtk_gl_area_get_error(area)) {
        ss_gl_fail(&error);
    } else {
        self->renderer = ss_renderer_new(&self->notices, &error);
    }
    gtk_gl_area_set_error(area, error);
    if (error) {
        g_autofree char *notice =
            g_strdup_printf(_("Only the video is shown, without depth or 3D. %s"), error->message);
        queue_notice(self, notice);
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self->actions), "layout")), FALSE);
    }
}

static void unrealize(GtkWidget *widget)
{
    gtk_gl_area_make_current(GTK_GL_AREA(widget));
    g_clear_pointer(&SS_VIEWER(widget)->renderer, ss_renderer_free);
    GTK_WIDGET_CLASS(ss_viewer_parent_class)->unrealize(widget);
}

bool ss_viewer_has_clip(SsViewer *self)
{
    return ss_document_scene(ss_preview_document(self->preview)) != NULL;
}

bool ss_viewer_shows(SsViewer *self, SsView view)
{
    return self->layout == SS_LAYOUT_ALL || self->layout == (int)view;
}

/* Together: the video above the depth, and the 3D view beside them. */
static SsBounds area_of(SsViewer *self, SsView view)
{
    const SsBounds whole = {0, 0, (float)gtk_widget_get_width(GTK_WIDGET(self)),
                            (float)gtk_widget_get_height(GTK_WIDGET(self))};
    const float x = roundf(0.52F * whole.right);
    const float y = roundf(0.55F * whole.bottom);
    const SsBounds areas[] = {
        {0, 0, x, y}, {0, y + GAP, x, whole.bottom}, {x + GAP, 0, whole.right, whole.bottom}};
    return self->layout == SS_LAYOUT_ALL ? areas[view] : whole;
}

SsPane ss_viewer_pane(SsViewer *self, SsView view)
{
    const bool tints_regions = ss_document_selected_region(ss_preview_document(self->preview)) != NULL;
    const bool tints_sharpness = ss_viewer_flag(self, "sharp") && !tints_regions;
    const GdkRGBA tint = tints_regions ? SS_BLUE : SS_GREEN;
    SsDrawing drawing = self->drawing;
    drawing.view = view;
    drawing.original = ss_viewer_flag(self, "before") ? 1 : (ss_viewer_flag(self, "wipe") ? self->wipe : 0);
    drawing.shows_confidence = ss_viewer_flag(self, "confidence");
    const bool paints = self->pointer.tool == &ss_tool_brush || self->pointer.tool == &ss_tool_eraser;
    drawing.outlines_tint = tints_regions && !paints;
    memcpy(drawing.tint,
           (float[]){tint.red, tint.green, tint.blue,
                     tints_regions || tints_sharpness ? (view == SS_VIEW_CLOUD ? 0.5F : 0.3F) : 0},
           sizeof drawing.tint);
    return ss_pane_new(GTK_WIDGET(self), self->preview, drawing, area_of(self, view));
}

SsPane ss_viewer_pane_at_hand(SsViewer *self)
{
    SsView view = self->layout == SS_LAYOUT_ALL ? SS_VIEW_CLOUD : (SsView)self->layout;
    while (self->layout == SS_LAYOUT_ALL && view > SS_VIEW_VIDEO &&
           !ss_bounds_hold(area_of(self, view), self->pointer.now)) {
        view--;
    }
    return ss_viewer_pane(self, view);
}

bool ss_viewer_orbits(SsViewer *self)
{
    return ss_viewer_has_clip(self) && ss_viewer_pane_at_hand(self).is_3d;
}

static gboolean render(GtkGLArea *area, GdkGLContext *context G_GNUC_UNUSED)
{
    SsViewer *self = SS_VIEWER(area);
    GtkWidget *widget = GTK_WIDGET(area);
    const int factor = gtk_widget_get_scale_factor(widget);
    const SsSize viewport = {gtk_widget_get_width(widget) * factor, gtk_widget_get_height(widget) * factor};
    const float scale = (float)factor;
    for (SsView view = 0; view <= SS_VIEW_CLOUD && self->renderer && ss_viewer_has_clip(self); view++) {
        if (!ss_viewer_shows(self, view)) {
            continue;
        }
        SsPane pane = ss_viewer_pane(self, view);
        SsBox box;
        if (pane.is_3d && ss_viewer_flag(self, "whole-scene")) {
            pane.drawing.scene_points = ss_scene_points_get(self->scene_points);
            pane.drawing.box =
                ss_pane_box(&pane, ss_document_selection(pane.document).region, &box) ? &box : NULL;
        }
        ss_renderer_draw(self->renderer, &pane.drawing,
                         (SsBounds){pane.area.left * scale, pane.area.top * scale, pane.area.right * scale,
                                    pane.area.bottom * scale},
                         viewport);
    }
    return TRUE;
}

static void draw_over(SsViewer *self, const SsPane *pane, cairo_t *painter)
{
    const SsBounds area = pane->area;
    cairo_save(painter);
    cairo_rectangle(painter, (double)area.left, (double)area.top, (double)(area.right - area.left),
                    (double)(area.bottom - area.top));
    cairo_clip(painter);
    if (!self->renderer) {
        ss_pane_paint_plainly(pane, painter);
    }
    ss_pane_draw_legend(pane, painter);
    ss_layer_light_up(&self->pointer, pane, painter);
    for (const SsTool *const *handles = ss_handles; *handles && !ss_preview_speed(self->preview); handles++) {
        (*handles)->draw(&self->pointer, pane, painter);
    }
    if (self->pointer.tool->draw) {
        self->pointer.tool->draw(&self->pointer, pane, painter);
    }
    cairo_restore(painter);
}

static void draw_tools(GtkDrawingArea *layer G_GNUC_UNUSED, cairo_t *painter, int width G_GNUC_UNUSED,
                       int height, void *user)
{
    SsViewer *self = user;
    if (!ss_viewer_has_clip(self)) {
        return;
    }
    cairo_set_line_cap(painter, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(painter, CAIRO_LINE_JOIN_ROUND);
    for (SsView view = 0; view <= SS_VIEW_CLOUD; view++) {
        if (ss_viewer_shows(self, view)) {
            const SsPane pane = ss_viewer_pane(self, view);
            draw_over(self, &pane, painter);
        }
    }
    if (self->layout == SS_LAYOUT_ALL) {
        const SsBounds video = area_of(self, SS_VIEW_VIDEO);
        const GdkRGBA grey = {0.22F, 0.22F, 0.22F, 1};
        ss_paint_fill_rectangle(painter, (SsPoint){video.right, 0}, (SsPoint){GAP, (float)height}, grey, 1);
        ss_paint_fill_rectangle(painter, (SsPoint){0, video.bottom}, (SsPoint){video.right, GAP}, grey, 1);
    }
    if (self->has_keyboard_pointer) {
        ss_paint_handle(painter, self->pointer.now, self->grab ? SS_HANDLE_ROUND : SS_HANDLE_RING, SS_AMBER);
    }
}

/* In shares of the picture. */
static SsBounds part_in_sight(SsViewer *self)
{
    const SsPane pane = ss_viewer_pane(self, SS_VIEW_VIDEO);
    const SsBounds seen = ss_bounds_within(pane.area, pane.picture);
    const float width = fmaxf(ss_bounds_width(pane.picture), 1);
    const float height = fmaxf(ss_bounds_height(pane.picture), 1);
    return (SsBounds){(seen.left - pane.picture.left) / width, (seen.top - pane.picture.top) / height,
                      (seen.right - pane.picture.left) / width, (seen.bottom - pane.picture.top) / height};
}

void ss_viewer_refresh(SsViewer *self)
{
    const bool is_close = self->drawing.zoom.scale > 1;
    ss_preview_set_view(self->preview, is_close, is_close ? part_in_sight(self) : (SsBounds){0});
    gtk_gl_area_queue_render(GTK_GL_AREA(self));
    gtk_widget_queue_draw(self->tool_layer);
    g_signal_emit_by_name(self, "changed");
}

SsPointer *ss_viewer_hand(SsViewer *self)
{
    return &self->pointer;
}

float ss_viewer_magnification(SsViewer *self)
{
    if (!ss_viewer_has_clip(self) || self->layout == SS_VIEW_CLOUD) {
        return 0;
    }
    const SsPane pane = ss_viewer_pane(self, SS_VIEW_VIDEO);
    return ss_pane_magnification(&pane);
}

void ss_viewer_bind(SsViewer *self, SsOffers *offers, SsInspector *inspector)
{
    SsPreview *preview = self->preview = ss_offers_preview(offers);
    self->pointer.offers = offers;
    self->pointer.inspector = inspector;
    self->scene_points = ss_scene_points_new(preview);
    SS_WATCH(preview, "changed", ss_viewer_refresh, self);
    SS_WATCH(self->scene_points, "changed", ss_viewer_refresh, self);
    self->tool_layer = g_object_new(GTK_TYPE_DRAWING_AREA, "can-target", FALSE, NULL);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self->tool_layer), draw_tools, self, NULL);
    gtk_overlay_add_overlay(GTK_OVERLAY(gtk_widget_get_parent(GTK_WIDGET(self))), self->tool_layer);
    SS_WATCH(offers, "changed", gtk_widget_queue_draw, self->tool_layer);
    SS_WATCH(inspector, "changed", gtk_widget_queue_draw, self->tool_layer);
    SS_WATCH(ss_document_activity(ss_preview_document(preview), SS_ACTIVITY_OUTLINING), "changed",
             gtk_widget_queue_draw, self->tool_layer);
    ss_viewer_add_actions(self);
    ss_viewer_add_input(self);
}

void ss_viewer_do_without_graphics(SsViewer *self)
{
    self->lacks_graphics = true;
}

void ss_viewer_close(SsViewer *self)
{
    g_clear_pointer(&self->menu, gtk_widget_unparent);
    ss_scene_points_forget(self->scene_points);
    ss_inspector_set_on(self->pointer.inspector, false);
}

static void finalize(GObject *object)
{
    SsViewer *self = SS_VIEWER(object);
    g_clear_object(&self->scene_points);
    g_clear_object(&self->actions);
    g_clear_pointer(&self->pointer.shape, ss_shape_free);
    g_array_unref(self->pointer.marks);
    G_OBJECT_CLASS(ss_viewer_parent_class)->finalize(object);
}

static void ss_viewer_class_init(SsViewerClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WIDGET_CLASS(class)->realize = realize;
    GTK_WIDGET_CLASS(class)->unrealize = unrealize;

    GTK_GL_AREA_CLASS(class)->render = render;
    ss_signal_declare(class, "changed", 0);
}

static void ss_viewer_init(SsViewer *self)
{
    self->notices = (SsJob){.notice = queue_notice, .user = self};
    self->drawing.orbit = SS_ORBIT_START;
    self->wipe = 0.5F;
    self->pointer = (SsPointer){&ss_tool_remove, .now = {-1, -1}, .brush_radius = 20,
                                .marks = g_array_new(FALSE, FALSE, sizeof(SsMark))};
#if GTK_CHECK_VERSION(4, 12, 0)
    gtk_gl_area_set_allowed_apis(GTK_GL_AREA(self), GDK_GL_API_GL);
#endif
    gtk_gl_area_set_required_version(GTK_GL_AREA(self), 3, 3);
    gtk_gl_area_set_has_depth_buffer(GTK_GL_AREA(self), TRUE);
}
