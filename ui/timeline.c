#include "ui/timeline.h"

struct _SsTimeline {
    GtkBox parent;
    SsPreview *preview;
    GtkButton *play;
    GtkLabel *position;
    GtkRange *bar;
};

G_DEFINE_FINAL_TYPE(SsTimeline, ss_timeline, GTK_TYPE_BOX)

static gboolean scrub(SsTimeline *self, GtkScrollType kind G_GNUC_UNUSED, double value)
{
    ss_preview_seek(self->preview, (int)lround(value));
    return TRUE;
}

static void show_playhead(SsTimeline *self)
{
    SsScene *scene = ss_document_scene(ss_preview_document(self->preview));
    const int last = scene ? ss_scene_info(scene)->frames - 1 : 0;
    const int playhead = ss_preview_playhead(self->preview);
    g_autofree char *text = g_strdup_printf("%04d / %04d", playhead, last);
    gtk_label_set_text(self->position, text);
    gtk_range_set_range(self->bar, 0, last);
    gtk_range_set_value(self->bar, playhead);
    gtk_button_set_icon_name(self->play, ss_preview_is_playing(self->preview)
                                             ? "media-playback-pause-symbolic"
                                             : "media-playback-start-symbolic");
}

void ss_timeline_bind(SsTimeline *self, SsPreview *preview)
{
    self->preview = preview;
    g_signal_connect_object(preview, "moved", G_CALLBACK(show_playhead), self, G_CONNECT_SWAPPED);
}

static void ss_timeline_class_init(SsTimelineClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/timeline.ui");
    gtk_widget_class_bind_template_child(widget, SsTimeline, play);
    gtk_widget_class_bind_template_child(widget, SsTimeline, position);
    gtk_widget_class_bind_template_child(widget, SsTimeline, bar);
    gtk_widget_class_bind_template_callback(widget, scrub);
}

static void ss_timeline_init(SsTimeline *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
