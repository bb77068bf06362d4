#include "ui/model/edits.h"
#include "ui/model/markers.h"
#include "ui/timeline/film_strip_private.h"

#define FEWEST_FRAMES_SHOWN 12.0
/* In pixels. */
#define SNAP 6.0F
#define FAR_OFF 20000.0

G_DEFINE_FINAL_TYPE(SsFilmStrip, ss_film_strip, GTK_TYPE_DRAWING_AREA)

static bool has_clip(SsFilmStrip *self)
{
    return self->document && ss_document_scene(self->document);
}

static double frames_a_pixel(SsFilmStrip *self)
{
    return gtk_adjustment_get_page_size(self->stretch) / MAX(gtk_widget_get_width(GTK_WIDGET(self)), 1);
}

float ss_film_strip_x_of(SsFilmStrip *self, double frame)
{
    const double x = (frame - gtk_adjustment_get_value(self->stretch)) / frames_a_pixel(self);
    return (float)CLAMP(x, -FAR_OFF, FAR_OFF);
}

int ss_film_strip_frame_at(SsFilmStrip *self, double x)
{
    const double frame = gtk_adjustment_get_value(self->stretch) + x * frames_a_pixel(self);
    return (int)fmin(fmax(frame, 0), gtk_adjustment_get_upper(self->stretch) - 1);
}

static void forget_backdrop(SsFilmStrip *self)
{
    g_clear_pointer(&self->backdrop, cairo_surface_destroy);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void zoom_about(SsFilmStrip *self, double frame, double factor)
{
    const double frames = gtk_adjustment_get_upper(self->stretch);
    const double before = gtk_adjustment_get_page_size(self->stretch);
    const double shown = fmin(fmax(before / factor, FEWEST_FRAMES_SHOWN), frames);
    gtk_adjustment_configure(self->stretch,
                             frame - (frame - gtk_adjustment_get_value(self->stretch)) * shown / before, 0,
                             frames, shown / 10, shown, shown);
}

void ss_film_strip_zoom(SsFilmStrip *self, double factor)
{
    zoom_about(self, ss_preview_playhead(self->preview) + 0.5, factor);
}

static void show_all(SsFilmStrip *self)
{
    const int frames = ss_scene_info(ss_document_scene(self->document))->frames;
    gtk_adjustment_configure(self->stretch, 0, 0, frames, 1, frames, frames);
    forget_backdrop(self);
}

/* Playback turns the page; a step only scrolls as far as it must. */
static void follow_playhead(SsFilmStrip *self)
{
    const int playhead = ss_preview_playhead(self->preview);
    const double end = gtk_adjustment_get_value(self->stretch) + gtk_adjustment_get_page_size(self->stretch);
    if (ss_preview_speed(self->preview) > 0 && playhead >= end) {
        gtk_adjustment_set_value(self->stretch, playhead);
    }
    gtk_adjustment_clamp_page(self->stretch, playhead, playhead + 1);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static gboolean scroll(SsFilmStrip *self, double across, double down, GtkEventControllerScroll *wheel)
{
    const double clicks =
        (across + down) / (gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_WHEEL ? 1 : 30);
    const double first = gtk_adjustment_get_value(self->stretch);
    if (gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(wheel)) & GDK_CONTROL_MASK) {
        zoom_about(self, first + self->pointer_x * frames_a_pixel(self), pow(1.4, -clicks));
    } else {
        gtk_adjustment_set_value(self->stretch,
                                 first + clicks * gtk_adjustment_get_page_size(self->stretch) / 10);
    }
    return TRUE;
}

static void note_pointer(SsFilmStrip *self, double x)
{
    self->pointer_x = x;
}

int ss_film_strip_nearest(SsFilmStrip *self, const GArray *frames, double x, float reach)
{
    int nearest = -1;
    for (guint i = 0; i < frames->len; i++) {
        const float away = fabsf(ss_film_strip_x_of(self, g_array_index(frames, int, i) + 0.5) - (float)x);
        nearest = away < reach ? g_array_index(frames, int, i) : nearest;
        reach = fminf(reach, away);
    }
    return nearest;
}

/* To markers, cuts, and the in and out points unless one of them is being dragged. */
static int snapped_frame_at(SsFilmStrip *self, double x)
{
    const SsSolve *solve = ss_document_cameras(self->document);
    const SsWindow range = ss_document_range(self->document);
    g_autoptr(GArray) frames = ss_markers_list(self->document);
    g_array_append_vals(frames, (int[]){range.first, range.last}, self->held_end ? 0 : 2);
    for (int frame = 0; solve && frame < solve->count; frame = solve->frames[frame].shot_last + 1) {
        g_array_append_vals(frames, (int[]){frame, solve->frames[frame].shot_last}, 2);
    }
    const int snapped = ss_film_strip_nearest(self, frames, x, SNAP);
    return snapped >= 0 ? snapped : ss_film_strip_frame_at(self, x);
}

static void update_drag(SsFilmStrip *self, double across)
{
    if (!has_clip(self)) {
        return;
    }
    const double x = self->press_x + across;
    const int frame = self->held_end || self->held_marker >= 0 ? snapped_frame_at(self, x)
                                                               : ss_film_strip_frame_at(self, x);
    const SsWindow range = ss_document_range(self->document);
    if (self->held_end) {
        ss_edit_set_end(self->document, self->held_end,
                        self->held_end < 0 ? MIN(frame, range.last) : MAX(frame, range.first));
    }
    self->target = self->held_marker >= 0 && fabs(across) < (double)SNAP / 2 ? self->held_marker : frame;
    ss_preview_seek(self->preview, self->target);
}

static void begin_drag(SsFilmStrip *self, double x, double y)
{
    const SsWindow range = ss_document_range(self->document);
    const bool is_in_lane = (float)y >= SS_RULER_BOTTOM && (float)y < SS_LANE_BOTTOM;
    const bool holds_in = fabsf((float)x - ss_film_strip_x_of(self, range.first)) < SS_GRIP;
    const bool holds_out = fabsf((float)x - ss_film_strip_x_of(self, range.last + 1)) < SS_GRIP;
    g_autoptr(GArray) markers = ss_markers_list(self->document);
    self->held_marker = is_in_lane ? ss_film_strip_nearest(self, markers, x, SNAP) : -1;
    self->held_end = is_in_lane && self->held_marker < 0 ? (holds_out ? 1 : -holds_in) : 0;
    self->press_x = x;
    if (self->held_marker >= 0) {
        gtk_widget_grab_focus(GTK_WIDGET(self));
    }
    update_drag(self, 0);
}

/* A marker moves only now, so that it does not replace those that it passes. */
static void end_drag(SsFilmStrip *self, double across, double down G_GNUC_UNUSED, GtkEventController *gesture)
{
    update_drag(self, across);
    if (self->held_marker >= 0 && has_clip(self)) {
        ss_markers_move(self->document, self->held_marker, self->target,
                        gtk_event_controller_get_current_event_state(gesture) & GDK_CONTROL_MASK);
    }
    self->held_marker = -1;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static const char *explanation_at(SsFilmStrip *self, int frame, int y)
{
    const SsSolve *solve = ss_document_cameras(self->document);

    if ((float)y < SS_LANE_BOTTOM) {
        return (float)y < SS_RULER_BOTTOM ? _("Scroll with Ctrl to zoom")
                                          : _("Drag the blue ends to set in and out. Drag a diamond to move "
                                              "it, or with Ctrl to copy it.");
    }
    if (solve && ss_solved_frame_is_weak(solve->frames[frame])) {
        return _("The camera is hard to follow in the red frames");
    }
    return y > gtk_widget_get_height(GTK_WIDGET(self)) - 8
               ? _("Green frames are rendered, and play at full speed")
               : NULL;
}

static gboolean explain(GtkWidget *widget, int x, int y, gboolean by_keyboard G_GNUC_UNUSED,
                        GtkTooltip *tooltip)
{
    const char *text =
        explanation_at(SS_FILM_STRIP(widget), ss_film_strip_frame_at(SS_FILM_STRIP(widget), x), y);
    gtk_tooltip_set_text(tooltip, text);
    return text != NULL;
}

static void draw(GtkDrawingArea *area, cairo_t *painter, int width, int height G_GNUC_UNUSED,
                 void *unused G_GNUC_UNUSED)
{
    if (has_clip(SS_FILM_STRIP(area)) && width > 0) {
        ss_film_strip_paint(SS_FILM_STRIP(area), painter);
    }
}

void ss_film_strip_bind(SsFilmStrip *self, SsPreview *preview, SsInspector *inspector,
                        SsSoundtrack *soundtrack)
{
    self->preview = preview;
    self->document = ss_preview_document(preview);
    self->inspector = inspector;
    self->soundtrack = soundtrack;
    self->thumbnails = ss_thumbnails_new(self->document);
    SS_WATCH(self->thumbnails, "changed", forget_backdrop, self);
    SS_WATCH(soundtrack, "changed", forget_backdrop, self);
    SS_WATCH(self->document, "opened", show_all, self);
    SS_WATCH(preview, "moved", follow_playhead, self);
    SS_WATCH(preview, "cached", gtk_widget_queue_draw, self);
    SS_WATCH(inspector, "changed", gtk_widget_queue_draw, self);
    SS_WATCH(ss_document_activity(self->document, SS_ACTIVITY_OUTLINING), "changed", gtk_widget_queue_draw,
             self);
}

void ss_film_strip_close(SsFilmStrip *self)
{
    ss_thumbnails_close(self->thumbnails);
}

GtkAdjustment *ss_film_strip_stretch(SsFilmStrip *self)
{
    return self->stretch;
}

void ss_film_strip_show_timecode(SsFilmStrip *self, bool shows_timecode)
{
    self->shows_timecode = shows_timecode;
    forget_backdrop(self);
}

static void resize(GtkDrawingArea *area, int width G_GNUC_UNUSED, int height G_GNUC_UNUSED)
{
    g_clear_pointer(&SS_FILM_STRIP(area)->backdrop, cairo_surface_destroy);
}

static void finalize(GObject *object)
{
    SsFilmStrip *self = SS_FILM_STRIP(object);
    g_clear_object(&self->thumbnails);
    g_clear_object(&self->stretch);
    g_clear_pointer(&self->backdrop, cairo_surface_destroy);
    G_OBJECT_CLASS(ss_film_strip_parent_class)->finalize(object);
}

static void ss_film_strip_class_init(SsFilmStripClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    widget->query_tooltip = explain;
    GTK_DRAWING_AREA_CLASS(class)->resize = resize;
    gtk_widget_class_set_accessible_role(widget, GTK_ACCESSIBLE_ROLE_SLIDER);
    /* Elsewhere that key deletes the whole region. */
    gtk_widget_class_add_binding_action(widget, GDK_KEY_Delete, 0, "time.delete", NULL);
}

static void ss_film_strip_init(SsFilmStrip *self)
{
    GtkGesture *drag = gtk_gesture_drag_new();
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkEventController *wheel = gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    self->held_marker = -1;
    self->stretch = g_object_ref_sink(gtk_adjustment_new(0, 0, 1, 1, 1, 1));
    SS_WATCH(self->stretch, "changed", forget_backdrop, self);
    SS_WATCH(self->stretch, "value-changed", forget_backdrop, self);
    SS_WATCH(drag, "drag-begin", begin_drag, self);
    SS_WATCH(drag, "drag-update", update_drag, self);
    SS_WATCH(drag, "drag-end", end_drag, self);
    SS_WATCH(motion, "motion", note_pointer, self);
    SS_WATCH(wheel, "scroll", scroll, self);
    GtkEventController *controllers[] = {GTK_EVENT_CONTROLLER(drag), motion, wheel};
    for (size_t i = 0; i < G_N_ELEMENTS(controllers); i++) {
        gtk_widget_add_controller(GTK_WIDGET(self), controllers[i]);
    }
    gtk_widget_set_has_tooltip(GTK_WIDGET(self), TRUE);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
}
