/*
 * This module opens a window with an OpenGL 3.3 core context, on X11 or Wayland, and makes that current.
 * There can be one at a time.
 */
#pragma once

#include "engine/base/error.h"

#include <SDL.h>

/* Full screen, or else hidden. */
SDL_Window *ss_gl_window_open(const char *title, bool full_screen, GError **error);
void ss_gl_window_close(SDL_Window *window);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SDL_Window, ss_gl_window_close)
