#include "ui/viewer.h"

struct _SsViewer {
    GtkGLArea parent;
    SsPreview *preview;
    SsRenderer *renderer;
    SsJob notices;
    SsDrawing drawing;
    SsOrbit orbit_at_drag;
};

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
    if (gtk_gl_area_get_error(area)) {
        ss_fail(&error, _("This display has no OpenGL 3.3; “scenespace render” works without it."));
    } else {
        self->renderer = ss_renderer_new(&self->notices, &error);
    }
    gtk_gl_area_set_error(area, error);
}

static void unrealize(GtkWidget *widget)
{
    gtk_gl_area_make_current(GTK_GL_AREA(widget));
    g_clear_pointer(&SS_VIEWER(widget)->renderer, ss_renderer_free);
    GTK_WIDGET_CLASS(ss_viewer_parent_class)->unrealize(widget);
}

static gboolean render(GtkGLArea *area, GdkGLContext *context G_GNUC_UNUSED)
{
    SsViewer *self = SS_VIEWER(area);
    GtkWidget *widget = GTK_WIDGET(area);
    SsScene *scene = ss_document_scene(ss_preview_document(self->preview));
    SsDrawing drawing = self->drawing;
    if (scene) {
        drawing.frame = ss_preview_frame(self->preview);
        drawing.solve = ss_scene_cameras(scene);
        drawing.aspect = ss_clip_aspect(ss_scene_info(scene));
    }
    const int scale = gtk_widget_get_scale_factor(widget);
    ss_renderer_draw(self->renderer, &drawing,
                     (SsSize){gtk_widget_get_width(widget) * scale, gtk_widget_get_height(widget) * scale});
    return TRUE;
}

static void begin_drag(SsViewer *self)
{
    self->orbit_at_drag = self->drawing.orbit;
}

static void update_drag(SsViewer *self, double across, double down)
{
    if (self->drawing.view == SS_VIEW_CLOUD) {
        self->drawing.orbit = self->orbit_at_drag;
        ss_orbit_turn(&self->drawing.orbit, across, down);
        gtk_gl_area_queue_render(GTK_GL_AREA(self));
    }
}

static gboolean scroll(SsViewer *self, double across G_GNUC_UNUSED, double down)
{
    if (self->drawing.view == SS_VIEW_CLOUD) {
        ss_orbit_zoom(&self->drawing.orbit, down);
        gtk_gl_area_queue_render(GTK_GL_AREA(self));
    }
    return self->drawing.view == SS_VIEW_CLOUD;
}

void ss_viewer_bind(SsViewer *self, SsPreview *preview)
{
    self->preview = preview;
    g_signal_connect_object(preview, "changed", G_CALLBACK(gtk_gl_area_queue_render), self,
                            G_CONNECT_SWAPPED);
}

void ss_viewer_set_view(SsViewer *self, SsView view)
{
    self->drawing.view = view;
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), view == SS_VIEW_CLOUD ? "grab" : NULL);
    ss_preview_set_with_depth(self->preview, view != SS_VIEW_VIDEO);
    gtk_gl_area_queue_render(GTK_GL_AREA(self));
}

void ss_viewer_set_original(SsViewer *self, bool original)
{
    self->drawing.original = original;
    gtk_gl_area_queue_render(GTK_GL_AREA(self));
}

static void ss_viewer_class_init(SsViewerClass *class)
{
    GTK_WIDGET_CLASS(class)->realize = realize;
    GTK_WIDGET_CLASS(class)->unrealize = unrealize;
    GTK_GL_AREA_CLASS(class)->render = render;
}

static void ss_viewer_init(SsViewer *self)
{
    self->notices = (SsJob){.notice = queue_notice, .user = self};
    self->drawing.orbit = SS_ORBIT_START;
    gtk_gl_area_set_required_version(GTK_GL_AREA(self), 3, 3);
    gtk_gl_area_set_has_depth_buffer(GTK_GL_AREA(self), TRUE);
    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(begin_drag), self);
    g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(update_drag), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_VERTICAL);
    g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(scroll), self);
    gtk_widget_add_controller(GTK_WIDGET(self), wheel);
}
