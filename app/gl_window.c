#include "app/gl_window.h"

#include "render/gl.h"

#include <glib/gi18n.h>

/* GLFW 3.4 has both platforms. Before that, a library has one, and Debian packages the two apart. */
static void explain_missing_display(GError **error)
{
    const char *built = glfwGetVersionString();
    if (g_getenv("WAYLAND_DISPLAY") && !strstr(built, "Wayland")) {
        ss_fail(error, _("This Wayland desktop has no X server, and the installed GLFW needs one; install "
                         "libglfw3-wayland, or xwayland."));
    } else if (g_getenv("DISPLAY") && !strstr(built, "X11")) {
        ss_fail(error, _("This is an X11 desktop, and the installed GLFW is for Wayland; install libglfw3."));
    } else {
        ss_fail(error, _("There is no display to open a window on; “scenespace render” works without one."));
    }
}

GLFWwindow *ss_gl_window_open(const char *title, bool full_screen, GError **error)
{
    /* Without either, libwayland would complain on standard error. */
    if ((!g_getenv("DISPLAY") && !g_getenv("WAYLAND_DISPLAY") && !g_getenv("XDG_RUNTIME_DIR")) ||
        !glfwInit()) {
        explain_missing_display(error);
        return NULL;
    }
    GLFWmonitor *monitor = full_screen ? glfwGetPrimaryMonitor() : NULL;
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_VISIBLE, full_screen);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
    /* Asking for the monitor's present mode keeps GLFW from changing it. */
    glfwWindowHint(GLFW_REFRESH_RATE, mode ? mode->refreshRate : GLFW_DONT_CARE);
    g_autoptr(GLFWwindow) window = glfwCreateWindow(mode ? mode->width : 1280, mode ? mode->height : 720,
                                                    title, mode ? monitor : NULL, NULL);
    if (!window) {
        glfwTerminate();
        ss_gl_fail(error);
        return NULL;
    }
    glfwMakeContextCurrent(window);
    return ss_gl_load(error) ? g_steal_pointer(&window) : NULL;
}

void ss_gl_window_close(GLFWwindow *window)
{
    glfwDestroyWindow(window);
    glfwTerminate();
}
