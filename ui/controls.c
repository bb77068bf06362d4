#include "ui/controls.h"

#include "engine/base/pattern.h"
#include "ui/message_dialog.h"
#include "ui/shortcuts.h"

void ss_widget_set_name(void *widget, const char *name)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name, -1);
}

static GtkWidget *finish_button(GtkWidget *button, const char *name, const char *help, const char *action)
{
    g_autofree char *key = action ? ss_shortcut_label(action) : NULL;
    g_autofree char *tooltip = key ? g_strdup_printf("%s (%s)", help, key) : g_strdup(help);
    gtk_widget_set_tooltip_text(button, tooltip);
    gtk_widget_set_focus_on_click(button, FALSE);
    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    ss_widget_set_name(button, name);
    if (action) {
        gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    }
    return button;
}

GtkWidget *ss_icon_button_new(GType type, const char *icon, const char *name, const char *action)
{
    return finish_button(g_object_new(type, "icon-name", icon, "has-frame", FALSE, NULL), name, name, action);
}

GtkWidget *ss_text_button_new(GType type, const char *label, const char *help, const char *action)
{
    return finish_button(g_object_new(type, "label", label, NULL), label, help, action);
}

GtkWidget *ss_choice_list_new(const char *const *names, const char *name)
{
    GtkStringList *labels = gtk_string_list_new(NULL);
    for (; *names; names++) {
        gtk_string_list_append(labels, _(*names));
    }
    GtkWidget *list = gtk_drop_down_new(G_LIST_MODEL(labels), NULL);
    ss_widget_set_name(list, name);
    return list;
}

void ss_key_button_show(void *button, bool has_keys, bool is_keyed)
{
    gtk_button_set_icon_name(button, is_keyed ? "ss-keyed-symbolic" : "ss-key-symbolic");
    (has_keys ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(button, "keyed");
}

static void leave_field(GtkWidget *entry)
{
    gtk_widget_activate_action(entry, "win.leave-field", NULL);
}

static gboolean pass_key_on(GtkWidget *entry, guint key, guint code G_GNUC_UNUSED, GdkModifierType modifiers)
{
    const gunichar letter = gdk_keyval_to_unicode(key);
    if ((modifiers & (GDK_CONTROL_MASK | GDK_ALT_MASK)) ||
        !(key == GDK_KEY_space || key == GDK_KEY_Escape || g_unichar_isalpha(letter))) {
        return FALSE;
    }
    /* Leaving commits what was typed, which may replace the field. */
    GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(entry));
    leave_field(entry);
    if (key != GDK_KEY_Escape) {
        ss_shortcut_activate(window, key, modifiers);
    }
    return TRUE;
}

void ss_entry_take_numbers(GtkWidget *entry)
{
    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    SS_WATCH(keys, "key-pressed", pass_key_on, entry);
    gtk_widget_add_controller(entry, keys);
    g_signal_connect_after(entry, "activate", G_CALLBACK(leave_field), NULL);
}

void ss_box_empty(GtkBox *box)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(box)));) {
        gtk_box_remove(box, child);
    }
}

typedef struct {
    GtkWidget *owner;
    SsPathHandler use;
    const char *extension;
    char *path;
} Errand;

static void end_errand(Errand *errand, bool is_accepted)
{
    if (is_accepted && gtk_widget_get_root(errand->owner)) {
        errand->use(errand->owner, errand->path);
    }
    g_object_unref(errand->owner);
    g_free(errand->path);
    g_free(errand);
}

static void take_replacement(Errand *errand, const char *response)
{
    end_errand(errand, g_str_equal(response, "replace"));
}

static void take_file(GtkFileChooser *chooser, int response, Errand *errand)
{
    g_autoptr(GListModel) files =
        response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_files(chooser) : NULL;
    const guint count = files ? g_list_model_get_n_items(files) : 0;
    for (guint i = 0; i + 1 < count; i++) {
        g_autoptr(GFile) earlier = g_list_model_get_item(files, i);
        if (g_file_peek_path(earlier) && gtk_widget_get_root(errand->owner)) {
            errand->use(errand->owner, g_file_peek_path(earlier));
        }
    }
    g_autoptr(GFile) file = count ? g_list_model_get_item(files, count - 1) : NULL;
    const char *path = file ? g_file_peek_path(file) : NULL;
    const bool lacks_extension = path && errand->extension && !ss_has_extension(path, errand->extension);
    errand->path = path ? g_strconcat(path, lacks_extension ? errand->extension : NULL, NULL) : NULL;
    g_object_unref(chooser);
    if (file && !path) {
        ss_dialog_show(errand->owner, _("Cannot Use This File"),
                       _("It is not on this computer; copy it here first."),
                       (const char *[]){"close", _("_Close"), NULL});
    }
    if (lacks_extension && g_file_test(errand->path, G_FILE_TEST_EXISTS)) {
        g_autofree char *name = g_filename_display_basename(errand->path);
        g_autofree char *text = g_strdup_printf(_("“%s” already exists."), name);
        g_signal_connect_swapped(
            ss_dialog_show(errand->owner, _("Replace the File?"), text,
                           (const char *[]){"cancel", _("_Cancel"), "replace", _("_Replace"), NULL}),
            "response", G_CALLBACK(take_replacement), errand);
    } else {
        end_errand(errand, path != NULL);
    }
}

void ss_ask_to_save(void *owner, SsFileQuestion question, const char *extension, SsPathHandler use)
{
    const GtkFileChooserAction action =
        question.name_to_save
            ? GTK_FILE_CHOOSER_ACTION_SAVE
            : (question.wants_folder ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER : GTK_FILE_CHOOSER_ACTION_OPEN);
    GtkFileChooserNative *chooser = gtk_file_chooser_native_new(
        question.title, GTK_WINDOW(gtk_widget_get_root(owner)), action, question.accept, NULL);
    g_autoptr(GFile) folder = question.folder ? g_file_new_for_path(question.folder) : NULL;
    if (folder) {
        gtk_file_chooser_set_current_folder(GTK_FILE_CHOOSER(chooser), folder, NULL);
    }
    if (question.name_to_save) {
        g_autofree char *name = g_filename_display_name(question.name_to_save);
        gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(chooser), name);
    }
    gtk_file_chooser_set_select_multiple(GTK_FILE_CHOOSER(chooser), question.wants_many);
    gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(chooser), TRUE);
    g_signal_connect(chooser, "response", G_CALLBACK(take_file),
                     g_memdup2(&(Errand){g_object_ref(owner), use, extension}, sizeof(Errand)));
    gtk_native_dialog_show(GTK_NATIVE_DIALOG(chooser));
}

void ss_ask_for_file(void *owner, SsFileQuestion question, SsPathHandler use)
{
    ss_ask_to_save(owner, question, NULL, use);
}
