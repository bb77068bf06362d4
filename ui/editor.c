#include "ui/editor.h"

#include "render/gl.h"
#include "ui/window.h"

#include <glib-unix.h>

/* Closing lets a running export remove its unfinished file. */
static gboolean close_windows(void *application)
{
    g_autoptr(GList) windows = g_list_copy(gtk_application_get_windows(application));
    for (const GList *window = windows; window; window = window->next) {
        ss_files_abandon(ss_editor_window_files(window->data));
        gtk_window_close(window->data);
    }
    return G_SOURCE_REMOVE;
}

/* Where OpenGL runs on the processor, GTK draws its own widgets much faster without it. */
static bool prepare_graphics(void)
{
    g_autoptr(GdkGLContext) context = gdk_display_create_gl_context(gdk_display_get_default(), NULL);
    if (context) {
        gdk_gl_context_set_allowed_apis(context, GDK_GL_API_GL);
        gdk_gl_context_set_required_version(context, 3, 3);
    }
    if (!context || !gdk_gl_context_realize(context, NULL)) {
        g_setenv("GSK_RENDERER", "cairo", FALSE);
        return false;
    }
    gdk_gl_context_make_current(context);
    const bool is_loaded = ss_gl_load(NULL);
    if (!is_loaded || ss_gl_is_software()) {
        g_setenv("GSK_RENDERER", "cairo", FALSE);
    }
    gdk_gl_context_clear_current();
    return is_loaded;
}

/* From 4.14 GTK prefers OpenGL ES, and NVIDIA's driver does not share such a context with ours. */
static void ask_for_desktop_gl(void)
{
    const char *flags = g_getenv("GDK_DEBUG");
    g_autofree char *more = g_strjoin(",", "gl-prefer-gl", flags && *flags ? flags : NULL, NULL);
    if (!gtk_check_version(4, 14, 0)) {
        g_setenv("GDK_DEBUG", more, TRUE);
    }
}

typedef struct {
    SsEditorLaunch launch;
    bool has_graphics;
} Start;

static void activate(GtkApplication *application, Start *start)
{
    adw_style_manager_set_color_scheme(adw_style_manager_get_default(), ADW_COLOR_SCHEME_FORCE_DARK);
    SsEditorWindow *window = ss_editor_window_new(application, start->launch.resources);
    g_autoptr(GdkMonitor) monitor =
        g_list_model_get_item(gdk_display_get_monitors(gdk_display_get_default()), 0);
    GdkRectangle screen = {0};
    if (monitor) {
        gdk_monitor_get_geometry(monitor, &screen);
    }
    if (screen.width > 1440 && screen.height > 800) {
        gtk_window_set_default_size(GTK_WINDOW(window), screen.width * 7 / 8, screen.height * 7 / 8);
    }
    if (screen.width > 0 && (screen.width < 1280 || screen.height < 720)) {
        gtk_window_set_default_size(GTK_WINDOW(window), screen.width - 40, screen.height - 20);
        gtk_window_maximize(GTK_WINDOW(window));
    }
    if (!start->has_graphics) {
        ss_editor_window_do_without_graphics(window);
    }
    gtk_window_present(GTK_WINDOW(window));
    ss_files_start(ss_editor_window_files(window), g_steal_pointer(&start->launch.project));
    if (start->launch.started) {
        start->launch.started(window);
    }
    g_unix_signal_add(SIGINT, close_windows, application);
    g_unix_signal_add(SIGTERM, close_windows, application);
}

bool ss_editor_run(SsEditorLaunch launch, GError **error)
{
    Start start = {launch};
    ask_for_desktop_gl();
    const bool has_display = gtk_init_check();
    if (has_display) {
        start.has_graphics = prepare_graphics();
        g_autoptr(AdwApplication) application =
            adw_application_new("org.scenespace.Scenespace", G_APPLICATION_NON_UNIQUE);
        g_application_set_resource_base_path(G_APPLICATION(application), "/org/scenespace");
        gtk_window_set_default_icon_name(g_application_get_application_id(G_APPLICATION(application)));
        g_signal_connect(application, "activate", G_CALLBACK(activate), &start);
        g_application_run(G_APPLICATION(application), 0, NULL);
    } else {
        ss_fail(error,
                _("There is no display to open the editor on; “scenespace render” works without one."));
    }
    g_clear_pointer(&start.launch.project, ss_project_free);
    return has_display;
}
