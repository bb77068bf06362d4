#include "ui/editor.h"

#include "ui/window.h"

#include <glib-unix.h>

typedef struct {
    SsProject *project;
    const SsResources *resources;
} Launch;

static gboolean close_windows(void *application)
{
    g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
    for (const GList *window = windows; window; window = window->next) {
        gtk_window_close(window->data);
    }
    return G_SOURCE_REMOVE;
}

static void activate(GtkApplication *application, Launch *launch)
{
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), ADW_COLOR_SCHEME_FORCE_DARK);
    g_autoptr(SsDocument) document = ss_document_new(launch->resources);
    gtk_window_present(ss_editor_window_new(application, document));
    if (launch->project) {
        ss_document_open(document, g_steal_pointer(&launch->project));
    }
    /* Closing lets a running export remove its unfinished file. */
    g_unix_signal_add(SIGINT, close_windows, application);
    g_unix_signal_add(SIGTERM, close_windows, application);
}

bool ss_editor_run(SsProject *project, const SsResources *resources, GError **error)
{
    Launch launch = {project, resources};
    const bool has_display = gtk_init_check();
    if (has_display) {
        g_autoptr(AdwApplication) application =
            adw_application_new("org.scenespace.Scenespace", G_APPLICATION_NON_UNIQUE);
        g_application_set_resource_base_path(G_APPLICATION(application), "/org/scenespace");
        g_signal_connect(application, "activate", G_CALLBACK(activate), &launch);
        g_application_run(G_APPLICATION(application), 0, NULL);
    }
    g_clear_pointer(&launch.project, ss_project_free);
    return has_display ||
           ss_fail(error,
                   _("There is no display to open the editor on; “scenespace render” works without one."));
}
