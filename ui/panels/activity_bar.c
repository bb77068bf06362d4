#include "ui/panels/activity_bar.h"

#include "ui/controls.h"

static void refresh(GtkProgressBar *progress, SsActivity *activity)
{
    gtk_widget_set_visible(gtk_widget_get_parent(GTK_WIDGET(progress)), ss_activity_text(activity) != NULL);
    gtk_widget_set_visible(gtk_widget_get_next_sibling(GTK_WIDGET(progress)),
                           ss_activity_count_waiting(activity) > 0);
    gtk_progress_bar_set_text(progress, ss_activity_text(activity));
    gtk_progress_bar_set_fraction(progress, ss_activity_fraction(activity));
}

GtkWidget *ss_activity_bar_new(SsActivity *activity)
{
    GtkWidget *bar = g_object_new(GTK_TYPE_BOX, "spacing", 8, "visible", FALSE, NULL);
    GtkWidget *progress = g_object_new(GTK_TYPE_PROGRESS_BAR, "hexpand", TRUE, "valign", GTK_ALIGN_CENTER,
                                       "show-text", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    GtkWidget *skip = ss_icon_button_new(GTK_TYPE_BUTTON, "media-skip-forward-symbolic",
                                         _("Stop this job, and start the next"), NULL);
    GtkWidget *cancel =
        ss_text_button_new(GTK_TYPE_BUTTON, _("Cancel"), _("Stop this job, and any that wait"), NULL);
    ss_widget_set_name(progress, _("Progress"));
    gtk_widget_add_css_class(bar, "side-section");
    gtk_box_append(GTK_BOX(bar), progress);
    gtk_box_append(GTK_BOX(bar), skip);
    gtk_box_append(GTK_BOX(bar), cancel);
    SS_WATCH(skip, "clicked", ss_activity_skip, activity);
    SS_WATCH(cancel, "clicked", ss_activity_cancel, activity);
    SS_WATCH(activity, "changed", refresh, progress);
    return bar;
}
