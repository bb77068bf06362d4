#include "ui/panels/activity_bar.h"

#include "ui/controls.h"

static void refresh(GtkProgressBar *progress, SsActivity *activity)
{
    GtkWidget *column = gtk_widget_get_parent(GTK_WIDGET(progress));
    gtk_widget_set_visible(gtk_widget_get_parent(column), ss_activity_text(activity) != NULL);
    gtk_widget_set_visible(gtk_widget_get_next_sibling(column), ss_activity_count_waiting(activity) > 0);
    gtk_label_set_text(GTK_LABEL(gtk_widget_get_first_child(column)), ss_activity_text(activity));
    /* An empty bar would look like none. */
    gtk_progress_bar_set_fraction(progress, MAX(ss_activity_fraction(activity), 0.03));
}

GtkWidget *ss_activity_bar_new(SsActivity *activity)
{
    GtkWidget *bar = g_object_new(GTK_TYPE_BOX, "spacing", 8, "visible", FALSE, NULL);
    GtkWidget *column = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 3,
                                     "hexpand", TRUE, NULL);
    GtkWidget *progress = gtk_progress_bar_new();
    /* It asks for no width, so the sidebar keeps its own. */
    gtk_box_append(GTK_BOX(column), g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "ellipsize",
                                                 PANGO_ELLIPSIZE_END, "max-width-chars", 1, "css-classes",
                                                 (const char *[]){"caption", "numeric", NULL}, NULL));
    gtk_box_append(GTK_BOX(column), progress);
    GtkWidget *skip = ss_icon_button_new(GTK_TYPE_BUTTON, "media-skip-forward-symbolic",
                                         _("Stop this job, and start the next"), NULL);
    GtkWidget *cancel =
        ss_text_button_new(GTK_TYPE_BUTTON, _("Cancel"), _("Stop this job, and any that wait"), NULL);
    ss_widget_set_name(progress, _("Progress"));
    gtk_widget_add_css_class(bar, "side-section");
    gtk_box_append(GTK_BOX(bar), column);
    gtk_box_append(GTK_BOX(bar), skip);
    gtk_box_append(GTK_BOX(bar), cancel);
    SS_WATCH(skip, "clicked", ss_activity_skip, activity);
    SS_WATCH(cancel, "clicked", ss_activity_cancel, activity);
    SS_WATCH(activity, "changed", refresh, progress);
    return bar;
}
