#include "ui/timeline/timeline.h"

#include "ui/controls.h"
#include "ui/model/edits.h"
#include "ui/model/markers.h"
#include "ui/model/outlining.h"
#include "ui/timeline/curve_panel.h"
#include "ui/timeline/film_strip.h"
#include "ui/timeline/lanes.h"
#include "ui/timeline/timecode.h"

#define TOP_SPEED 8

struct _SsTimeline {
    GtkBox parent;
    SsPreview *preview;
    GtkWidget *side, *play;
    GtkWidget *time, *mute;
    GtkBox *transport, *position;
    GtkEditable *frame;
    GtkScrollbar *scroll_bar;
    SsSoundtrack *soundtrack;
    int copied; /* the frame of the marker to paste; -1 for none */
    SsFilmStrip *strip;
    SsCurvePanel *curves;
};

G_DEFINE_FINAL_TYPE(SsTimeline, ss_timeline, GTK_TYPE_BOX)

static void show_playhead(SsTimeline *self)
{
    const SsClipInfo *info = ss_scene_info(ss_document_scene(ss_preview_document(self->preview)));
    const int playhead = ss_preview_playhead(self->preview);
    const int speed = ss_preview_speed(self->preview);
    g_autofree char *time =
        speed == 0 || speed == 1 ? ss_timecode_format(info, playhead) : g_strdup_printf("%d×", speed);
    g_autofree char *frame = g_strdup_printf("%d", playhead);
    gtk_editable_set_text(self->frame, frame);
    gtk_button_set_label(GTK_BUTTON(self->time), time);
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

static void go_to_typed(SsTimeline *self)
{
    SsDocument *document = ss_preview_document(self->preview);
    const int frame =
        ss_timecode_parse(ss_scene_info(ss_document_scene(document)), gtk_editable_get_text(self->frame));
    if (frame < 0) {
        ss_document_tell(document, _("Type a frame's number, or minutes, seconds and frames as in 1:05:12."));
        return;
    }
    ss_preview_seek(self->preview, frame);
    show_playhead(self);
}

static void jump(SsTimeline *self, int direction)
{
    SsDocument *document = ss_preview_document(self->preview);
    const SsSolve *solve = ss_document_cameras(document);
    const int playhead = ss_preview_playhead(self->preview);
    int nearest = direction * SS_MOST_FRAMES;
    if (solve) {
        nearest = direction > 0 ? solve->frames[playhead].shot_last + 1
                                : solve->frames[MAX(playhead - 1, 0)].shot_first;
    }
    g_autoptr(GArray) markers = ss_markers_list(document);
    for (guint i = 0; i < markers->len; i++) {
        const int frame = g_array_index(markers, int, i);
        nearest = (frame - playhead) * direction > 0 && (nearest - frame) * direction > 0 ? frame : nearest;
    }
    ss_preview_seek(self->preview, nearest);
}

/* To the first frame of the next stretch in doubt. */
static void jump_to_doubt(SsTimeline *self, int direction)
{
    SsDocument *document = ss_preview_document(self->preview);
    const SsWindow range = ss_document_range(document);
    bool was_in_doubt = true;
    for (int frame = CLAMP(ss_preview_playhead(self->preview), range.first, range.last);
         frame >= range.first && frame <= range.last; frame += direction) {
        const bool is_in_doubt = ss_document_doubts(document, NULL, frame);
        if (is_in_doubt && !was_in_doubt) {
            ss_preview_seek(self->preview, frame);
            return;
        }
        was_in_doubt = is_in_doubt;
    }
    ss_document_tell(document, direction > 0
                                   ? _("Of the frames looked at so far, no later one is in doubt.")
                                   : _("Of the frames looked at so far, no earlier one is in doubt."));
}

static void act(GSimpleAction *action, GVariant *target, void *user)
{
    SsTimeline *self = user;
    SsDocument *document = ss_preview_document(self->preview);
    const char *name = g_action_get_name(G_ACTION(action));
    const int direction = target ? g_variant_get_int32(target) : 0;
    const int playhead = ss_preview_playhead(self->preview);
    if (!ss_document_scene(document)) {
        return;
    }
    if (g_str_equal(name, "type")) {
        ss_preview_set_speed(self->preview, 0);
        gtk_widget_grab_focus(GTK_WIDGET(self->frame));
    } else if (g_str_equal(name, "zoom")) {
        ss_film_strip_zoom(self->strip, pow(2, direction));
    } else if (g_str_equal(name, "jump")) {
        jump(self, direction);
    } else if (g_str_equal(name, "doubt")) {
        jump_to_doubt(self, direction);
    } else if (g_str_equal(name, "copy")) {
        self->copied = playhead;
    } else if (g_str_equal(name, "paste")) {
        ss_markers_move(document, self->copied, playhead, true);
    } else if (g_str_equal(name, "delete")) {
        ss_markers_move(document, playhead, -1, false);
    } else if (playhead + direction >= 0 &&
               playhead + direction < ss_scene_info(ss_document_scene(document))->frames &&
               ss_markers_move(document, playhead, playhead + direction, false)) {
        ss_preview_seek(self->preview, playhead + direction);
    }
}

static void switch_over(GSimpleAction *action, GVariant *state, void *user)
{
    SsTimeline *self = user;
    const bool is_on = g_variant_get_boolean(state);
    g_simple_action_set_state(action, state);
    if (g_str_equal(g_action_get_name(G_ACTION(action)), "mute")) {
        ss_soundtrack_set_muted(self->soundtrack, is_on);
        gtk_button_set_icon_name(GTK_BUTTON(self->mute),
                                 is_on ? "audio-volume-muted-symbolic" : "audio-volume-high-symbolic");
    } else {
        ss_film_strip_show_timecode(self->strip, is_on);
    }
}

static void show_sound(SsTimeline *self)
{
    gtk_widget_set_sensitive(self->mute, ss_soundtrack_sound(self->soundtrack) != NULL);
}

static void show_stretch(SsTimeline *self, GtkAdjustment *stretch)
{
    gtk_widget_set_visible(GTK_WIDGET(self->scroll_bar),
                           gtk_adjustment_get_page_size(stretch) < gtk_adjustment_get_upper(stretch));
}

void ss_timeline_bind(SsTimeline *self, SsPreview *preview, SsInspector *inspector)
{
    static const GActionEntry transport[] = {
        {"play", play}, {"shuttle", shuttle, "i"}, {"step", step, "i"}, {"mark", mark, "i"}};
    static const GActionEntry editing[] = {{"type", act},
                                           {"zoom", act, "i"},
                                           {"jump", act, "i"},
                                           {"doubt", act, "i"},
                                           {"copy", act},
                                           {"paste", act},
                                           {"delete", act},
                                           {"nudge", act, "i"},
                                           {"mute", NULL, NULL, "false", switch_over},
                                           {"timecode", NULL, NULL, "false", switch_over}};
    g_autoptr(GSimpleActionGroup) actions = g_simple_action_group_new();
    g_action_map_add_action_entries(G_ACTION_MAP(actions), transport, G_N_ELEMENTS(transport), preview);
    g_action_map_add_action_entries(G_ACTION_MAP(actions), editing, G_N_ELEMENTS(editing), self);
    gtk_widget_insert_action_group(GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self))), "time",
                                   G_ACTION_GROUP(actions));
    self->preview = preview;
    self->soundtrack = ss_soundtrack_new(preview);
    ss_film_strip_bind(self->strip, preview, inspector, self->soundtrack);
    gtk_box_insert_child_after(GTK_BOX(self), ss_lane_view_new(self->strip),
                               gtk_widget_get_first_child(GTK_WIDGET(self)));
    ss_entry_take_numbers(GTK_WIDGET(self->frame));
    ss_curve_panel_bind(self->curves, preview, self->side, ss_film_strip_stretch(self->strip));
    gtk_scrollbar_set_adjustment(self->scroll_bar, ss_film_strip_stretch(self->strip));
    SS_WATCH(ss_film_strip_stretch(self->strip), "changed", show_stretch, self);
    SS_WATCH(self->soundtrack, "changed", show_sound, self);
    SS_WATCH(self->frame, "activate", go_to_typed, self);
    SS_WATCH(preview, "moved", show_playhead, self);
}

static void finalize(GObject *object)
{
    g_clear_object(&SS_TIMELINE(object)->soundtrack);
    G_OBJECT_CLASS(ss_timeline_parent_class)->finalize(object);
}

void ss_timeline_close(SsTimeline *self)
{
    ss_film_strip_close(self->strip);
}

static void ss_timeline_class_init(SsTimelineClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    g_type_ensure(SS_TYPE_FILM_STRIP);
    g_type_ensure(SS_TYPE_CURVE_PANEL);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/timeline/timeline.ui");
    gtk_widget_class_bind_template_child(widget, SsTimeline, side);
    gtk_widget_class_bind_template_child(widget, SsTimeline, transport);
    gtk_widget_class_bind_template_child(widget, SsTimeline, position);
    gtk_widget_class_bind_template_child(widget, SsTimeline, frame);
    gtk_widget_class_bind_template_child(widget, SsTimeline, scroll_bar);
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
    self->copied = -1;
    self->time = ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, _("Timecode"), _("Show timecode on the ruler"),
                                    "time.timecode");
    self->mute =
        ss_icon_button_new(GTK_TYPE_TOGGLE_BUTTON, "audio-volume-high-symbolic", _("Mute"), "time.mute");
    g_object_set(self->time, "has-frame", FALSE, "hexpand", TRUE, NULL);
    gtk_widget_add_css_class(self->time, "numeric");
    gtk_box_append(self->position, self->time);
    gtk_box_append(self->position, self->mute);
}
