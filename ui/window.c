#include "ui/window.h"

#include "ui/controls.h"
#include "ui/export_dialog.h"
#include "ui/last_view.h"
#include "ui/message_dialog.h"
#include "ui/model/outlining.h"
#include "ui/panels/activity_bar.h"
#include "ui/panels/sidebar.h"
#include "ui/presets.h"
#include "ui/shortcuts.h"
#include "ui/timeline/timeline.h"
#include "ui/viewer/view_bar.h"

#define EXPORTED_SECONDS 8
/* How long a message shows follows its length. */
#define TOAST_LETTERS 28
#define LETTERS_A_SECOND 18

struct _SsEditorWindow {
    AdwApplicationWindow parent;
    SsDocument *document;
    SsPreview *preview;
    SsInspector *inspector;
    SsOffers *offers;
    SsFiles *files;
    bool is_pressed;
    AdwToastOverlay *toasts;
    AdwSplitButton *open;
    GtkMenuButton *menu;
    GtkStack *pages;
    GtkBox *history, *layouts, *tools, *welcome_box;
    GtkWidget *editor;

    SsViewer *viewer;
    SsViewBar *view_bar;
    SsSidebar *sidebar;
    SsTimeline *timeline;
};

G_DEFINE_FINAL_TYPE(SsEditorWindow, ss_editor_window, ADW_TYPE_APPLICATION_WINDOW)

/* A toast's own title is markup, and is cut off after one line. */
/* A toast does not wrap by itself, and would widen the sidebar. */
static AdwToast *toast_of(const char *message, int letters_a_line)
{
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    GtkWidget *label =
        g_object_new(GTK_TYPE_LABEL, "label", valid, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                     "xalign", 0.0, "max-width-chars", letters_a_line, NULL);
    return g_object_new(ADW_TYPE_TOAST, "custom-title", label, "timeout",
                        (guint)CLAMP(g_utf8_strlen(valid, -1) / LETTERS_A_SECOND + 2, 5, 20), NULL);
}

static void show_toast(SsEditorWindow *self, AdwToast *toast)
{
    adw_toast_overlay_add_toast(gtk_stack_get_visible_child(self->pages) == self->editor
                                    ? ss_sidebar_toasts(self->sidebar)
                                    : self->toasts,
                                toast);
}

static void show_message(SsEditorWindow *self, const char *message)
{
    show_toast(self, toast_of(message, TOAST_LETTERS));
}

static void show_failure(SsEditorWindow *self, const char *heading, const char *message)
{
    g_autofree char *valid = g_utf8_make_valid(message, -1);
    ss_dialog_show(self, heading, valid, (const char *[]){"close", _("_Close"), NULL});
}

static void show_exported(SsEditorWindow *self, const char *uri)
{
    g_autofree char *path = g_filename_from_uri(uri, NULL, NULL);
    g_autofree char *name = g_filename_display_basename(path);
    g_autofree char *message = g_strdup_printf(_("Exported “%s”"), name);
    AdwToast *toast = toast_of(message, TOAST_LETTERS / 2);
    g_object_set(toast, "timeout", EXPORTED_SECONDS, "button-label", _("Open"), "action-name", "win.show",
                 "action-target", g_variant_new_string(uri), NULL);
    show_toast(self, toast);
    GApplication *application = G_APPLICATION(gtk_window_get_application(GTK_WINDOW(self)));
    if (application && g_application_get_dbus_connection(application) &&
        !gtk_window_is_active(GTK_WINDOW(self))) {
        g_autoptr(GNotification) notification = g_notification_new(message);
        g_application_send_notification(application, NULL, notification);
    }
}

static void refresh(SsEditorWindow *self)
{
    const SsProject *project = ss_document_project(self->document);
    const bool has_clip = ss_document_scene(self->document) != NULL;
    const struct {
        const char *name;
        bool enabled;
    } actions[] = {{"export", has_clip},
                   {"save-preset", has_clip},
                   {"apply-preset", has_clip},
                   {"add-effect", has_clip},
                   {"undo", ss_document_can_step(self->document, -1)},
                   {"redo", ss_document_can_step(self->document, 1)}};
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), actions[i].name)),
            actions[i].enabled);
    }
    gtk_widget_set_sensitive(GTK_WIDGET(self->layouts), has_clip);
    g_autofree char *name =
        project ? g_filename_display_basename(project->path ? project->path : project->source) : NULL;
    g_autofree char *title = g_strconcat(ss_document_is_saved(self->document) ? "" : "• ", name, NULL);
    if (project && g_strcmp0(title, gtk_window_get_title(GTK_WINDOW(self))) != 0) {
        gtk_window_set_title(GTK_WINDOW(self), title);
    }
}

static void show_opened(SsEditorWindow *self)
{
    refresh(self);
    gtk_stack_set_visible_child(self->pages, self->editor);
    gtk_widget_grab_focus(GTK_WIDGET(self->viewer));
}

static void act(GSimpleAction *action, GVariant *target, void *user)
{
    SsEditorWindow *self = user;
    const char *name = g_action_get_name(G_ACTION(action));
    if (g_str_equal(name, "export")) {
        ss_export_dialog_show(GTK_WINDOW(self), self->document);
    } else if (g_str_equal(name, "save-preset")) {
        ss_ask_to_save_preset(GTK_WINDOW(self), self->document);
    } else if (g_str_equal(name, "apply-preset")) {
        ss_ask_to_apply_preset(GTK_WINDOW(self), self->document);
    } else if (g_str_equal(name, "show")) {
        gtk_show_uri(GTK_WINDOW(self), g_variant_get_string(target, NULL), GDK_CURRENT_TIME);
    } else if (g_str_equal(name, "leave-field")) {
        gtk_widget_grab_focus(GTK_WIDGET(self->viewer));
    } else if (g_str_equal(name, "add-effect")) {
        ss_sidebar_offer_effects(self->sidebar);
    } else if (g_str_equal(name, "shortcuts")) {
        GtkWindow *window = ss_shortcuts_window_new();
        g_object_set(window, "transient-for", self, "modal", TRUE, "destroy-with-parent", TRUE, NULL);
        gtk_window_present(window);
    } else {
        ss_document_step(self->document, g_str_equal(name, "undo") ? -1 : 1);
    }
}

static gboolean take_drop(SsEditorWindow *self, const GValue *value)
{
    const GSList *files = g_value_get_boxed(value);
    if (files && g_file_peek_path(files->data)) {
        ss_files_open(self->files, g_file_peek_path(files->data));
    } else if (files) {
        show_message(self, _("That file is not on this computer; copy it here first."));
    }
    return files != NULL;
}

/* Whatever one press of a button changes, on any control, is one step. A popover can swallow the
 * release, so any later event without a button ends the step too. */
static gboolean watch_buttons(SsEditorWindow *self, GdkEvent *event)
{
    const GdkEventType type = gdk_event_get_event_type(event);
    if (type == GDK_BUTTON_RELEASE && GTK_IS_RANGE(gtk_window_get_focus(GTK_WINDOW(self)))) {
        /* The arrow keys stay with the timeline unless a slider was reached by keyboard. */
        gtk_widget_grab_focus(GTK_WIDGET(self->viewer));
    } else if (type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN) {
        self->is_pressed = true;
        ss_document_hold(self->document, true);
    } else if (self->is_pressed &&
               (type == GDK_TOUCH_END ||
                ((type == GDK_MOTION_NOTIFY || type == GDK_KEY_PRESS || type == GDK_SCROLL) &&
                 !(gdk_event_get_modifier_state(event) & (GDK_BUTTON1_MASK | GDK_BUTTON3_MASK))))) {
        self->is_pressed = false;
        ss_document_hold(self->document, false);
    }
    return FALSE;
}

static gboolean close_request(GtkWindow *window)
{
    SsEditorWindow *self = SS_EDITOR_WINDOW(window);
    if (!ss_files_may_close(self->files)) {
        return TRUE;
    }
    gtk_window_set_focus(window, NULL);
    ss_document_close(self->document);
    ss_preview_close(self->preview);
    ss_viewer_close(self->viewer);
    ss_timeline_close(self->timeline);
    return GTK_WINDOW_CLASS(ss_editor_window_parent_class)->close_request(window);
}

static void finalize(GObject *object)
{
    SsEditorWindow *self = SS_EDITOR_WINDOW(object);
    g_clear_object(&self->files);
    g_clear_object(&self->inspector);
    g_clear_object(&self->offers);
    g_clear_object(&self->preview);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(ss_editor_window_parent_class)->finalize(object);
}

static void ss_editor_window_class_init(SsEditorWindowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    g_type_ensure(SS_TYPE_VIEWER);
    g_type_ensure(SS_TYPE_VIEW_BAR);
    g_type_ensure(SS_TYPE_SIDEBAR);
    g_type_ensure(SS_TYPE_TIMELINE);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/window.ui");
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, toasts);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, open);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, menu);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, history);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, layouts);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, pages);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, welcome_box);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, editor);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, tools);

    gtk_widget_class_bind_template_child(widget, SsEditorWindow, viewer);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, view_bar);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, sidebar);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, timeline);
}

static void fill_header(SsEditorWindow *self)
{
    gtk_box_append(self->history,
                   ss_icon_button_new(GTK_TYPE_BUTTON, "edit-undo-symbolic", _("Undo"), "win.undo"));
    gtk_box_append(self->history,
                   ss_icon_button_new(GTK_TYPE_BUTTON, "edit-redo-symbolic", _("Redo"), "win.redo"));
    gtk_box_append(self->layouts, ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, _("Video"), _("The picture"),
                                                     "view.layout(0)"));
    gtk_box_append(self->layouts, ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, _("Depth"),
                                                     _("How far each pixel is"), "view.layout(1)"));
    gtk_box_append(self->layouts, ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, _("3D"),
                                                     _("The scene and the camera's path"), "view.layout(2)"));
    gtk_box_append(self->layouts, ss_text_button_new(GTK_TYPE_TOGGLE_BUTTON, _("All"),
                                                     _("The three together"), "view.layout(3)"));
    g_autoptr(GMenu) menu = g_menu_new();
    g_menu_append(menu, _("_Save"), "file.save");
    g_menu_append(menu, _("Save _As…"), "file.save-as");
    g_menu_append(menu, _("Save Effects as a _Preset…"), "win.save-preset");
    g_menu_append(menu, _("Appl_y a Preset…"), "win.apply-preset");
    g_menu_append(menu, _("_Keyboard Shortcuts"), "win.shortcuts");
    g_menu_append(menu, _("_Quit"), "window.close");
    gtk_menu_button_set_menu_model(self->menu, G_MENU_MODEL(menu));
}

static void ss_editor_window_init(SsEditorWindow *self)
{
    static const GActionEntry actions[] = {{"export", act},      {"show", act, "s"},    {"add-effect", act},
                                           {"shortcuts", act},   {"undo", act},         {"redo", act},
                                           {"save-preset", act}, {"apply-preset", act}, {"leave-field", act}};
    gtk_widget_init_template(GTK_WIDGET(self));
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    fill_header(self);
    ss_tool_bar_fill(self->tools);
    ss_shortcuts_install(GTK_WIDGET(self));
    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    GtkEventController *buttons = gtk_event_controller_legacy_new();
    gtk_event_controller_set_propagation_phase(buttons, GTK_PHASE_CAPTURE);
    SS_WATCH(drop, "drop", take_drop, self);
    SS_WATCH(buttons, "event", watch_buttons, self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drop));
    gtk_widget_add_controller(GTK_WIDGET(self), buttons);
}

SsEditorWindow *ss_editor_window_new(GtkApplication *application, const SsResources *resources)
{
    SsEditorWindow *self = g_object_new(SS_TYPE_EDITOR_WINDOW, "application", application, NULL);
    SsDocument *document = self->document = ss_document_new(resources);
    self->preview = ss_preview_new(document);
    self->inspector = ss_inspector_new(self->preview);
    self->files = ss_files_new(GTK_WINDOW(self), document);
    self->offers = ss_offers_new(self->preview);
    g_autoptr(GSimpleActionGroup) layer_actions = ss_offers_actions_new(self->offers);
    gtk_widget_insert_action_group(GTK_WIDGET(self), "layer", G_ACTION_GROUP(layer_actions));
    ss_viewer_bind(self->viewer, self->offers, self->inspector);
    ss_view_bar_bind(self->view_bar, self->viewer, document);
    ss_timeline_bind(self->timeline, self->preview, self->inspector);
    ss_sidebar_bind(self->sidebar, self->offers);
    ss_keep_outlining(self->preview);
    ss_keep_last_view(self->viewer, self->preview);
    adw_split_button_set_menu_model(self->open, ss_files_open_menu(self->files));
    gtk_box_append(self->welcome_box,
                   ss_activity_bar_new(ss_document_activity(document, SS_ACTIVITY_OPENING)));
    SS_WATCH(document, "opened", show_opened, self);
    SS_WATCH(document, "edited", refresh, self);
    SS_WATCH(document, "analysed", refresh, self);
    SS_WATCH(document, "saved", refresh, self);
    SS_WATCH(document, "message", show_message, self);
    SS_WATCH(document, "failed", show_failure, self);
    SS_WATCH(document, "exported", show_exported, self);

    refresh(self);
    return self;
}

SsFiles *ss_editor_window_files(SsEditorWindow *self)
{
    return self->files;
}

SsPreview *ss_editor_window_preview(SsEditorWindow *self)
{
    return self->preview;
}

void ss_editor_window_do_without_graphics(SsEditorWindow *self)
{
    ss_viewer_do_without_graphics(self->viewer);
}
