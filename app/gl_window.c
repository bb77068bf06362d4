#include "app/gl_window.h"

#include "render/gl.h"

#include <glib/gi18n.h>

GLFWwindow *ss_gl_window_open(const char *title, bool full_screen, GError **error)
{
    if (!glfwInit()) {
        ss_fail(error, _("There is no display to open a window on; “scenespace render” works without one."));
        return NULL;
    }
    GLFWmonitor *monitor = full_screen ? glfwGetPrimaryMonitor() : NULL;
    const GLFWvidmode *mode = monitor ? glfwGetVideoMode(monitor) : NULL;
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    glfwWindowHint(GLFW_VISIBLE, full_screen);
    glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
    g_autoptr(GLFWwindow) window =
        glfwCreateWindow(mode ? mode->width : 1280, mode ? mode->height : 720, title, monitor, NULL);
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
