/*
 * This module opens a GLFW window with an OpenGL 3.3 core context, and makes that current. There can be one
 * at a time.
 */
#pragma once

#include "engine/base/error.h"

/* GLEW declares OpenGL. */
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

/* Full screen, or else hidden. */
GLFWwindow *ss_gl_window_open(const char *title, bool full_screen, GError **error);
void ss_gl_window_close(GLFWwindow *window);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GLFWwindow, ss_gl_window_close)
