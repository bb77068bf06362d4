#include "ui/timeline/curve_view.h"

#include "ui/model/signals.h"
#include "ui/paint.h"

#include <glib/gi18n.h>

#define MARGIN 9.0

struct _SsCurveView {
    GtkDrawingArea parent;
    GArray *keys; /* never empty */
    SsCurveSetting setting;
    guint chosen;
    bool is_dragging;
    SsPoint press;
    SsKey last_drawn;
};

G_DEFINE_FINAL_TYPE(SsCurveView, ss_curve_view, GTK_TYPE_DRAWING_AREA)

static double frame_width(SsCurveView *self)
{
    return gtk_widget_get_width(GTK_WIDGET(self)) / self->setting.shown;
}

static double value_height(SsCurveView *self)
{
    return (gtk_widget_get_height(GTK_WIDGET(self)) - 2 * MARGIN) / (self->setting.high - self->setting.low);
}

static SsPoint place_of(SsCurveView *self, double frame, double value)
{
    return (SsPoint){(float)((frame + 0.5 - self->setting.left) * frame_width(self)),
                     (float)(MARGIN + (self->setting.high - value) * value_height(self))};
}

static SsKey limited(SsCurveView *self, int frame, double value)
{
    const double unit = pow(10, floor(log10(self->setting.high - self->setting.low)) - 2);
    return (SsKey){CLAMP(frame, self->setting.first, self->setting.last), self->setting.usual,
                   CLAMP(round(value / unit) * unit, self->setting.least, self->setting.most)};
}

static SsKey key_at(SsCurveView *self, SsPoint place)
{
    return limited(self, (int)floor(self->setting.left + (double)place.x / frame_width(self)),
                   self->setting.high - ((double)place.y - MARGIN) / value_height(self));
}

static SsKey *key_of(SsCurveView *self, guint index)
{
    return &g_array_index(self->keys, SsKey, index);
}

SsKey *ss_curve_view_chosen(SsCurveView *self)
{
    return key_of(self, MIN(self->chosen, self->keys->len - 1));
}

GArray *ss_curve_view_keys(SsCurveView *self)
{
    return self->keys;
}

static void announce(SsCurveView *self, const char *signal)
{
    gtk_widget_queue_draw(GTK_WIDGET(self));
    g_signal_emit_by_name(self, signal);
}

void ss_curve_view_show(SsCurveView *self, const GArray *keys, SsCurveSetting setting)
{
    if (!self->is_dragging) {
        g_array_unref(self->keys);
        self->keys = g_array_copy((GArray *)keys);
        self->setting = setting;
        self->chosen = MIN(self->chosen, keys->len - 1);
    }
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void draw_curve(SsCurveView *self, cairo_t *painter, int width)
{
    const SsCurveSetting *setting = &self->setting;
    double from = setting->left - 0.5;
    double to = from + setting->shown;
    if (setting->is_shutter) {
        from = fmax(key_of(self, 0)->frame - 0.5, from);
        to = fmax(fmin(key_of(self, self->keys->len - 1)->frame + 0.5, to), from);
    }
    for (int i = setting->is_shutter ? -1 : 0; i <= width + setting->is_shutter; i++) {
        const double frame = from + (to - from) * CLAMP(i, 0, width) / width;
        const SsPoint place =
            place_of(self, frame, i < 0 || i > width ? 0 : ss_keys_value(self->keys, frame));
        cairo_line_to(painter, (double)place.x, (double)place.y);
    }
    if (setting->is_shutter) {
        ss_paint_use(painter, SS_BLUE, 0.25F);
        cairo_fill_preserve(painter);
    }
    ss_paint_stroke(painter, SS_BLUE);
}

static void draw(GtkDrawingArea *area, cairo_t *painter, int width, int height, void *unused G_GNUC_UNUSED)
{
    SsCurveView *self = SS_CURVE_VIEW(area);
    const SsCurveSetting *setting = &self->setting;
    const SsPoint size = {(float)width, (float)height};
    ss_paint_fill_rectangle(painter, (SsPoint){0, 0}, size, (GdkRGBA){0, 0, 0, 1}, 0.3F);
    for (int line = 0; line <= 2; line++) {
        ss_paint_fill_rectangle(
            painter,
            (SsPoint){0,
                      roundf(place_of(self, 0, setting->low + (setting->high - setting->low) * line / 2).y)},
            (SsPoint){size.x, 1}, SS_WHITE, 0.08F);
    }
    ss_paint_fill_rectangle(painter, (SsPoint){roundf(place_of(self, setting->playhead, 0).x), 0},
                            (SsPoint){1, size.y}, SS_WHITE, 0.6F);
    draw_curve(self, painter, MAX(width, 1));
    for (guint i = 0; i < self->keys->len; i++) {
        if (!setting->draws_freely) {
            ss_paint_handle(painter, place_of(self, key_of(self, i)->frame, key_of(self, i)->value),
                            SS_HANDLE_DIAMOND, i == self->chosen ? SS_AMBER : SS_WHITE);
        }
    }
    const SsKey *chosen = ss_curve_view_chosen(self);
    const SsPoint place = place_of(self, chosen->frame, chosen->value);
    const bool is_left = place.x < size.x / 2;
    g_autofree char *value = g_strdup_printf(setting->first < 0 ? _("%.3g at %+d") : _("%.3g at frame %d"),
                                             chosen->value + 0.0, chosen->frame);
    ss_paint_label(painter, GTK_WIDGET(self), value,
                   (SsPoint){place.x + (is_left ? 10.0F : -10.0F), size.y / 2},
                   (SsPoint){is_left ? 0 : 1, 0.5F});
    if (setting->first < 0) {
        g_autofree char *before = g_strdup_printf(_("%d frames before"), -setting->first);
        g_autofree char *after = g_strdup_printf(_("%d after"), setting->last);
        ss_paint_label(painter, GTK_WIDGET(self), before, (SsPoint){0, 0}, (SsPoint){0, 0});
        ss_paint_label(painter, GTK_WIDGET(self), after, (SsPoint){size.x, 0}, (SsPoint){1, 0});
    }
}

/* It stays between its neighbours. */
static void move_chosen(SsCurveView *self, SsKey to)
{
    SsKey *key = key_of(self, self->chosen);
    key->frame = CLAMP(to.frame, self->chosen > 0 ? key[-1].frame + 1 : G_MININT,
                       self->chosen + 1 < self->keys->len ? key[1].frame - 1 : G_MAXINT);
    key->value = to.value;
    announce(self, "edited");
}

static void add_key(SsCurveView *self, SsKey key)
{
    self->chosen = (guint)ss_keys_put(self->keys, key);
    announce(self, "edited");
}

static void delete_chosen(SsCurveView *self)
{
    if (self->keys->len > 1) {
        g_array_remove_index(self->keys, self->chosen);
        self->chosen = MIN(self->chosen, self->keys->len - 1);
        announce(self, "edited");
    }
}

static void draw_to(SsCurveView *self, SsKey to)
{
    const SsKey from = self->last_drawn;
    for (int frame = MIN(from.frame, to.frame); frame <= MAX(from.frame, to.frame); frame++) {
        const double share =
            to.frame == from.frame ? 1 : (double)(frame - from.frame) / (to.frame - from.frame);
        ss_keys_put(self->keys, limited(self, frame, from.value + (to.value - from.value) * share));
    }
    self->last_drawn = to;
    add_key(self, to);
}

static void begin_drag(SsCurveView *self, double x, double y, GtkGestureSingle *gesture)
{
    self->press = (SsPoint){(float)x, (float)y};
    gtk_widget_grab_focus(GTK_WIDGET(self));
    float least = SS_GRIP;
    for (guint i = 0; i < self->keys->len; i++) {
        const float distance =
            ss_point_distance(self->press, place_of(self, key_of(self, i)->frame, key_of(self, i)->value));
        self->chosen = distance < least ? i : self->chosen;
        least = fminf(distance, least);
    }
    self->is_dragging = gtk_gesture_single_get_current_button(gesture) == GDK_BUTTON_PRIMARY;
    self->last_drawn = key_at(self, self->press);
    if (self->is_dragging && (self->setting.draws_freely || least >= SS_GRIP)) {
        add_key(self, self->last_drawn);
    } else if (!self->is_dragging && least < SS_GRIP) {
        delete_chosen(self);
    }
    announce(self, "chosen");
}

static void update_drag(SsCurveView *self, double across, double down)
{
    const SsKey key = key_at(self, (SsPoint){self->press.x + (float)across, self->press.y + (float)down});
    if (self->is_dragging && (across != 0 || down != 0)) {
        (self->setting.draws_freely ? draw_to : move_chosen)(self, key);
    }
}

static void end_drag(SsCurveView *self)
{
    self->is_dragging = false;
    announce(self, "chosen");
}

static gboolean take_key(SsCurveView *self, guint key, guint code G_GNUC_UNUSED, GdkModifierType modifiers)
{
    const SsKey chosen = *key_of(self, self->chosen);
    const int right = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    const int up = (key == GDK_KEY_Up) - (key == GDK_KEY_Down);
    if ((right || up) && (modifiers & GDK_CONTROL_MASK)) {
        move_chosen(self, limited(self, chosen.frame + right,
                                  chosen.value + up * (self->setting.high - self->setting.low) / 20));
    } else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down) {
        self->chosen = (self->chosen + (key == GDK_KEY_Page_Up ? self->keys->len - 1 : 1)) % self->keys->len;
        announce(self, "chosen");
    } else if (key == GDK_KEY_Insert) {
        add_key(self, limited(self, chosen.frame + 1, ss_keys_value(self->keys, chosen.frame + 1)));
    } else if (key == GDK_KEY_Delete) {
        delete_chosen(self);
    } else {
        return FALSE;
    }
    return TRUE;
}

static void finalize(GObject *object)
{
    g_array_unref(SS_CURVE_VIEW(object)->keys);
    G_OBJECT_CLASS(ss_curve_view_parent_class)->finalize(object);
}

static void ss_curve_view_class_init(SsCurveViewClass *class)
{
    G_OBJECT_CLASS(class)->finalize = finalize;
    ss_signal_declare(class, "edited", 0);
    ss_signal_declare(class, "chosen", 0);
}

static void ss_curve_view_init(SsCurveView *self)
{
    self->keys = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(SsKey)), 1);
    self->setting.high = self->setting.shown = 1;
    GtkGesture *drag = gtk_gesture_drag_new();
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(drag), 0);
    SS_WATCH(drag, "drag-begin", begin_drag, self);
    SS_WATCH(drag, "drag-update", update_drag, self);
    SS_WATCH(drag, "drag-end", end_drag, self);
    SS_WATCH(keys, "key-pressed", take_key, self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
}
