#include "app/gl_window.h"

#include "render/gl.h"

#include <glib/gi18n.h>

SDL_Window *ss_gl_window_open(const char *title, bool full_screen, GError **error)
{
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    /* Left to choose, SDL would settle for a window that nobody sees. */
    const char *driver = g_getenv("DISPLAY") ? "x11" : "wayland";
    SDL_SetHint(SDL_HINT_VIDEODRIVER,
                g_getenv("DISPLAY") && g_getenv("WAYLAND_DISPLAY") ? "x11,wayland" : driver);
    if ((!g_getenv("DISPLAY") && !g_getenv("XDG_RUNTIME_DIR")) || SDL_InitSubSystem(SDL_INIT_VIDEO) != 0) {
        ss_fail(error, _("There is no display to open a window on; “scenespace render” works without one."));
        return NULL;
    }
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
    SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 24);
    g_autoptr(SDL_Window) window =
        SDL_CreateWindow(title, SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, 1280, 720,
                         SDL_WINDOW_OPENGL | SDL_WINDOW_ALLOW_HIGHDPI |
                             (full_screen ? SDL_WINDOW_FULLSCREEN_DESKTOP : SDL_WINDOW_HIDDEN));
    if (!window || !SDL_GL_CreateContext(window)) {
        ss_gl_fail(error);
        return NULL;
    }
    /* Keys are commands here, so no input method may take them. */
    SDL_StopTextInput();
    return ss_gl_load(error) ? g_steal_pointer(&window) : NULL;
}

void ss_gl_window_close(SDL_Window *window)
{
    SDL_GL_DeleteContext(SDL_GL_GetCurrentContext());
    SDL_DestroyWindow(window);
    SDL_QuitSubSystem(SDL_INIT_VIDEO);
}
