#include "ui/timeline/timeline.h"

#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/timeline/curve_panel.h"
#include "ui/timeline/film_strip.h"

#define TOP_SPEED 8

struct _SsTimeline {
    GtkBox parent;
    SsPreview *preview;
    GtkWidget *side, *play;
    GtkBox *transport;
    GtkLabel *position;
    SsFilmStrip *strip;
    SsCurvePanel *curves;
};

G_DEFINE_FINAL_TYPE(SsTimeline, ss_timeline, GTK_TYPE_BOX)

static void show_playhead(SsTimeline *self)
{
    const SsClipInfo *info = ss_scene_info(ss_document_scene(ss_preview_document(self->preview)));
    const int playhead = ss_preview_playhead(self->preview);
    const int speed = ss_preview_speed(self->preview);
    const double seconds = ss_clip_seconds(info, playhead);
    g_autofree char *time = speed == 0 || speed == 1
                                ? g_strdup_printf("%d:%05.2f", (int)seconds / 60, fmod(seconds, 60))
                                : g_strdup_printf("%d×", speed);
    g_autofree char *text = g_strdup_printf("%04d / %04d   %s", playhead, info->frames - 1, time);
    gtk_label_set_text(self->position, text);
    gtk_button_set_icon_name(GTK_BUTTON(self->play),
                             speed ? "media-playback-pause-symbolic" : "media-playback-start-symbolic");
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->strip), GTK_ACCESSIBLE_PROPERTY_VALUE_NOW,
                                   (double)playhead, GTK_ACCESSIBLE_PROPERTY_VALUE_MAX, info->frames - 1.0,
                                   -1);
}

static void play(GSimpleAction *action G_GNUC_UNUSED, GVariant *none G_GNUC_UNUSED, void *preview)
{
    ss_preview_set_speed(preview, !ss_preview_speed(preview));
}

static void shuttle(GSimpleAction *action G_GNUC_UNUSED, GVariant *target, void *preview)
{
    const int direction = g_variant_get_int32(target);
    const int speed = ss_preview_speed(preview);
    ss_preview_set_speed(preview,
                         speed * direction > 0 ? CLAMP(2 * speed, -TOP_SPEED, TOP_SPEED) : direction);
}

static void step(GSimpleAction *action G_GNUC_UNUSED, GVariant *frames, void *preview)
{
    ss_preview_seek(preview, ss_preview_playhead(preview) + g_variant_get_int32(frames));
}

static void mark(GSimpleAction *action G_GNUC_UNUSED, GVariant *which, void *preview)
{
    SsDocument *document = ss_preview_document(preview);
    if (ss_document_scene(document) && g_variant_get_int32(which)) {
        ss_edit_set_end(document, g_variant_get_int32(which), ss_preview_playhead(preview));
    } else if (ss_document_scene(document)) {
        ss_document_project(document)->first = 0;
        ss_edit_set_end(document, 1, SS_MOST_FRAMES);
    }
}

void ss_timeline_bind(SsTimeline *self, SsPreview *preview, SsInspector *inspector)
{
    static const GActionEntry entries[] = {
        {"play", play}, {"shuttle", shuttle, "i"}, {"step", step, "i"}, {"mark", mark, "i"}};
    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(actions), entries, G_N_ELEMENTS(entries), preview);
    gtk_widget_insert_action_group(GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self))), "time",
                                   G_ACTION_GROUP(actions));
    self->preview = preview;
    ss_film_strip_bind(self->strip, preview, inspector);
    ss_curve_panel_bind(self->curves, preview, self->side);
    SS_WATCH(preview, "moved", show_playhead, self);
}

void ss_timeline_close(SsTimeline *self)
{
    ss_film_strip_close(self->strip);
}

static void ss_timeline_class_init(SsTimelineClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    g_type_ensure(SS_TYPE_FILM_STRIP);
    g_type_ensure(SS_TYPE_CURVE_PANEL);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/timeline/timeline.ui");
    gtk_widget_class_bind_template_child(widget, SsTimeline, side);
    gtk_widget_class_bind_template_child(widget, SsTimeline, transport);
    gtk_widget_class_bind_template_child(widget, SsTimeline, position);
    gtk_widget_class_bind_template_child(widget, SsTimeline, strip);
    gtk_widget_class_bind_template_child(widget, SsTimeline, curves);
}

static void ss_timeline_init(SsTimeline *self)
{
    static const struct {
        const char *icon, *name, *action;
    } buttons[] = {
        {"ss-in-symbolic", N_("Set the in point"), "time.mark(-1)"},
        {"media-skip-backward-symbolic", N_("First frame"), "time.step(-1000000)"},
        {"go-previous-symbolic", N_("Previous frame"), "time.step(-1)"},
        {"media-playback-start-symbolic", N_("Play or pause"), "time.play"},
        {"go-next-symbolic", N_("Next frame"), "time.step(1)"},
        {"media-skip-forward-symbolic", N_("Last frame"), "time.step(1000000)"},
        {"ss-out-symbolic", N_("Set the out point"), "time.mark(1)"},
    };
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < G_N_ELEMENTS(buttons); i++) {
        GtkWidget *button =
            ss_icon_button_new(GTK_TYPE_BUTTON, buttons[i].icon, _(buttons[i].name), buttons[i].action);
        self->play = g_str_equal(buttons[i].action, "time.play") ? button : self->play;
        gtk_box_append(self->transport, button);
    }
}
