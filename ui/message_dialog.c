#include "ui/message_dialog.h"

#include "ui/model/signals.h"

struct _SsMessageDialog {
    GtkWindow parent;
    const char *response;
};

G_DEFINE_FINAL_TYPE(SsMessageDialog, ss_message_dialog, GTK_TYPE_WINDOW)

/* The dialog goes first, so that whatever the answer opens gets the keyboard. */
static gboolean respond(GtkWindow *window)
{
    g_autoptr(SsMessageDialog) self = g_object_ref(SS_MESSAGE_DIALOG(window));
    gtk_widget_set_visible(GTK_WIDGET(self), FALSE);
    g_signal_emit_by_name(self, "response", self->response);
    gtk_window_destroy(window);
    return TRUE;
}

static void choose(SsMessageDialog *self, GObject *button)
{
    self->response = g_object_get_data(button, "response");
    respond(GTK_WINDOW(self));
}

static GtkWidget *label_new(const char *text, const char *style)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR,
                        "width-chars", 30, "max-width-chars", 48, "justify", GTK_JUSTIFY_CENTER,
                        "css-classes", (const char *[]){style, NULL}, NULL);
}

SsMessageDialog *ss_dialog_show(void *parent, const char *heading, const char *text,
                                const char *const *responses)
{
    GtkBox *buttons = g_object_new(GTK_TYPE_BOX, "spacing", 10, "homogeneous", TRUE, "margin-top", 8, NULL);
    GtkBox *content =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 12, "margin-start", 24,
                     "margin-end", 24, "margin-top", 24, "margin-bottom", 20, NULL);
    gtk_box_append(content, label_new(heading, "title-2"));
    gtk_box_append(content, label_new(text, NULL));
    gtk_box_append(content, GTK_WIDGET(buttons));
    SsMessageDialog *self =
        g_object_new(SS_TYPE_MESSAGE_DIALOG, "title", heading, "transient-for", gtk_widget_get_root(parent),
                     "modal", TRUE, "resizable", FALSE, "destroy-with-parent", TRUE, "child", content,
                     "titlebar", g_object_new(GTK_TYPE_BOX, "visible", FALSE, NULL), NULL);
    self->response = responses[0];
    for (; *responses; responses += 2) {
        GtkWidget *button = gtk_button_new_with_mnemonic(responses[1]);
        g_object_set_data(G_OBJECT(button), "response", (void *)responses[0]);
        if (g_str_equal(responses[0], "discard")) {
            gtk_widget_add_css_class(button, "destructive-action");
        }
        SS_WATCH(button, "clicked", choose, self);
        gtk_box_append(buttons, button);
    }
    gtk_window_set_focus(GTK_WINDOW(self), gtk_widget_get_last_child(GTK_WIDGET(buttons)));
    gtk_window_present(GTK_WINDOW(self));
    return self;
}

static void ss_message_dialog_class_init(SsMessageDialogClass *class)
{
    GTK_WINDOW_CLASS(class)->close_request = respond;
    gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_ALERT_DIALOG);
    gtk_widget_class_add_binding_action(GTK_WIDGET_CLASS(class), GDK_KEY_Escape, 0, "window.close", NULL);
    ss_signal_declare(class, "response", 1);
}

static void ss_message_dialog_init(SsMessageDialog *self G_GNUC_UNUSED) {}
