#include "ui/window.h"

#include "ui/sidebar.h"
#include "ui/timeline.h"
#include "ui/viewer.h"

struct _SsEditorWindow {
    AdwApplicationWindow parent;
    SsDocument *document;
    SsPreview *preview;
    GtkFileChooserNative *chooser;
    AdwToastOverlay *toasts;
    GtkStack *pages;
    GtkWidget *editor;
    GtkLabel *status;
    SsViewer *viewer;
    SsSidebar *sidebar;
    SsTimeline *timeline;
};

G_DEFINE_FINAL_TYPE(SsEditorWindow, ss_editor_window, ADW_TYPE_APPLICATION_WINDOW)

static void show_message(SsEditorWindow *self, const char *message)
{
    g_autofree char *markup = g_markup_escape_text(message, -1);
    adw_toast_overlay_add_toast(self->toasts, adw_toast_new(markup));
}

static void show_failure(SsEditorWindow *self, const char *heading, const char *message)
{
    GtkWidget *dialog = adw_message_dialog_new(GTK_WINDOW(self), heading, message);
    adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Close"));
    gtk_window_present(GTK_WINDOW(dialog));
}

static void show_opened(SsEditorWindow *self)
{
    const SsProject *project = ss_document_project(self->document);
    g_autofree char *name = g_filename_display_basename(project->path ? project->path : project->source);
    gtk_window_set_title(GTK_WINDOW(self), name);
    gtk_stack_set_visible_child(self->pages, self->editor);
    gtk_widget_grab_focus(GTK_WIDGET(self->viewer));
}

static void show_status(SsEditorWindow *self)
{
    const char *status = ss_preview_status(self->preview);
    gtk_label_set_text(self->status, status ? status : "");
    gtk_widget_set_visible(GTK_WIDGET(self->status), status != NULL);
}

static bool is_exporting(SsEditorWindow *self)
{
    return ss_document_progress(self->document)->activity == SS_ACTIVITY_EXPORTING;
}

static void enable_actions(SsEditorWindow *self)
{
    const bool has_clip = ss_document_scene(self->document) != NULL;
    const struct {
        const char *name;
        bool enabled;
    } actions[] = {{"open", !is_exporting(self)},
                   {"export", has_clip && !is_exporting(self)},
                   {"view", has_clip},
                   {"original", has_clip},
                   {"play", has_clip},
                   {"step", has_clip}};
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        g_simple_action_set_enabled(
            G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(self), actions[i].name)),
            actions[i].enabled);
    }
}

static void use_file(SsEditorWindow *self, GFile *file, void (*use)(SsDocument *document, const char *path))
{
    if (g_file_peek_path(file)) {
        use(self->document, g_file_peek_path(file));
    } else {
        show_message(self, _("That file is not on this computer; copy it here first."));
    }
}

static void take_chosen_file(SsEditorWindow *self, int response)
{
    g_autoptr(GtkFileChooserNative) dialog = g_steal_pointer(&self->chooser);
    GtkFileChooser *chooser = GTK_FILE_CHOOSER(dialog);
    g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(chooser) : NULL;
    if (file) {
        use_file(self, file,
                 gtk_file_chooser_get_action(chooser) == GTK_FILE_CHOOSER_ACTION_SAVE
                     ? ss_document_export
                     : ss_document_open_path);
    }
}

static void choose_file(SsEditorWindow *self, const char *title, const char *accept, const char *name_to_save)
{
    if (self->chooser) {
        return;
    }
    self->chooser = gtk_file_chooser_native_new(
        title, GTK_WINDOW(self), name_to_save ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN,
        accept, NULL);
    if (name_to_save) {
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(self->chooser), name_to_save);
    }
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(self->chooser), TRUE);
    g_signal_connect_object(self->chooser, "response", G_CALLBACK(take_chosen_file), self, G_CONNECT_SWAPPED);
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(self->chooser));
}

static void activate_open(GSimpleAction *action G_GNUC_UNUSED, GVariant *target G_GNUC_UNUSED, void *self)
{
    choose_file(self, _("Open a Clip or a Project"), _("_Open"), NULL);
}

static void activate_export(GSimpleAction *action G_GNUC_UNUSED, GVariant *target G_GNUC_UNUSED, void *self)
{
    g_autofree char *stem =
        g_filename_display_basename(ss_document_project(SS_EDITOR_WINDOW(self)->document)->source);
    stem[strcspn(stem, ".%#")] = '\0';
    g_autofree char *name = g_strdup_printf(_("%s-export.mp4"), stem);
    choose_file(self, _("Export"), _("_Export"), name);
}

static void activate_play(GSimpleAction *action G_GNUC_UNUSED, GVariant *target G_GNUC_UNUSED, void *self)
{
    SsPreview *preview = SS_EDITOR_WINDOW(self)->preview;
    ss_preview_set_playing(preview, !ss_preview_is_playing(preview));
}

static void activate_step(GSimpleAction *action G_GNUC_UNUSED, GVariant *frames, void *self)
{
    SsPreview *preview = SS_EDITOR_WINDOW(self)->preview;
    ss_preview_set_playing(preview, false);
    ss_preview_seek(preview, ss_preview_playhead(preview) + g_variant_get_int32(frames));
}

static void change_view(GSimpleAction *action, GVariant *view, void *self)
{
    g_simple_action_set_state(action, view);
    ss_viewer_set_view(SS_EDITOR_WINDOW(self)->viewer, (SsView)g_variant_get_int32(view));
}

static void change_original(GSimpleAction *action, GVariant *original, void *self)
{
    g_simple_action_set_state(action, original);
    ss_viewer_set_original(SS_EDITOR_WINDOW(self)->viewer, g_variant_get_boolean(original));
}

static gboolean take_drop(SsEditorWindow *self, const GValue *value)
{
    const GSList *files = g_value_get_boxed(value);
    if (files && is_exporting(self)) {
        show_message(self, _("Wait for the export to finish, or cancel it, before opening another clip."));
    } else if (files) {
        use_file(self, files->data, ss_document_open_path);
    }
    return files != NULL;
}

static gboolean close_request(GtkWindow *window)
{
    SsEditorWindow *self = SS_EDITOR_WINDOW(window);
    ss_document_close(self->document);
    ss_preview_close(self->preview);
    return GTK_WINDOW_CLASS(ss_editor_window_parent_class)->close_request(window);
}

static void finalize(GObject *object)
{
    SsEditorWindow *self = SS_EDITOR_WINDOW(object);
    g_clear_object(&self->chooser);
    g_clear_object(&self->preview);
    g_clear_object(&self->document);
    G_OBJECT_CLASS(ss_editor_window_parent_class)->finalize(object);
}

/* These get a key if the focused control has no use for it, and before the window moves the focus. */
static void add_plain_keys(GtkWidget *content)
{
    static const struct {
        guint key;
        const char *action;
        int target;
    } targeted[] = {
        {GDK_KEY_Left, "win.step", -1},
        {GDK_KEY_Right, "win.step", 1},
        {GDK_KEY_Home, "win.step", -SS_MOST_FRAMES},
        {GDK_KEY_End, "win.step", SS_MOST_FRAMES},
        {GDK_KEY_1, "win.view", SS_VIEW_VIDEO},
        {GDK_KEY_2, "win.view", SS_VIEW_DEPTH},
        {GDK_KEY_3, "win.view", SS_VIEW_CLOUD},
    };
    GtkShortcutController *keys = GTK_SHORTCUT_CONTROLLER(gtk_shortcut_controller_new());
    for (size_t i = 0; i < G_N_ELEMENTS(targeted); i++) {
        gtk_shortcut_controller_add_shortcut(
            keys, gtk_shortcut_new_with_arguments(gtk_keyval_trigger_new(targeted[i].key, 0),
                                                  gtk_named_action_new(targeted[i].action), "i",
                                                  targeted[i].target));
    }
    gtk_shortcut_controller_add_shortcut(
        keys, gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_space, 0), gtk_named_action_new("win.play")));
    gtk_shortcut_controller_add_shortcut(
        keys, gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_o, 0), gtk_named_action_new("win.original")));
    gtk_widget_add_controller(content, GTK_EVENT_CONTROLLER(keys));
}

static void ss_editor_window_class_init(SsEditorWindowClass *class)
{
    GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = finalize;
    GTK_WINDOW_CLASS(class)->close_request = close_request;
    g_type_ensure(SS_TYPE_VIEWER);
    g_type_ensure(SS_TYPE_SIDEBAR);
    g_type_ensure(SS_TYPE_TIMELINE);
    gtk_widget_class_set_template_from_resource(widget, "/org/scenespace/window.ui");
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, toasts);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, pages);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, editor);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, status);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, viewer);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, sidebar);
    gtk_widget_class_bind_template_child(widget, SsEditorWindow, timeline);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_o, GDK_CONTROL_MASK, "win.open", NULL);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_e, GDK_CONTROL_MASK, "win.export", NULL);
    gtk_widget_class_add_binding_action(widget, GDK_KEY_q, GDK_CONTROL_MASK, "window.close", NULL);
}

static void ss_editor_window_init(SsEditorWindow *self)
{
    static const GActionEntry actions[] = {
        {"open", activate_open},
        {"export", activate_export},
        {"play", activate_play},
        {"step", activate_step, "i"},
        {"view", NULL, "i", "0", change_view},
        {"original", NULL, NULL, "false", change_original},
    };
    gtk_widget_init_template(GTK_WIDGET(self));
    g_action_map_add_action_entries(G_ACTION_MAP(self), actions, G_N_ELEMENTS(actions), self);
    add_plain_keys(adw_application_window_get_content(ADW_APPLICATION_WINDOW(self)));
    GtkDropTarget *drop = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    g_signal_connect_swapped(drop, "drop", G_CALLBACK(take_drop), self);
    gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drop));
}

GtkWindow *ss_editor_window_new(GtkApplication *application, SsDocument *document)
{
    SsEditorWindow *self = g_object_new(SS_TYPE_EDITOR_WINDOW, "application", application, NULL);
    self->document = g_object_ref(document);
    self->preview = ss_preview_new(document);
    ss_viewer_bind(self->viewer, self->preview);
    ss_timeline_bind(self->timeline, self->preview);
    ss_sidebar_bind(self->sidebar, document);
    g_signal_connect_object(document, "opened", G_CALLBACK(show_opened), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "busy", G_CALLBACK(enable_actions), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "message", G_CALLBACK(show_message), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(document, "failed", G_CALLBACK(show_failure), self, G_CONNECT_SWAPPED);
    g_signal_connect_object(self->preview, "changed", G_CALLBACK(show_status), self, G_CONNECT_SWAPPED);
    enable_actions(self);
    return GTK_WINDOW(self);
}
