/* Everything in this folder works on the current OpenGL 3.3 core context, from its thread. */
#pragma once

#include "engine/base/error.h"

#include <GL/glew.h>

/* Call once the context is current. */
bool ss_gl_load(GError **error);
/* The error for a display without it. */
bool ss_gl_fail(GError **error);

bool ss_gl_is_software(void);

/* From two files in assets/shaders. 0 and an error if the driver refuses them. */
GLuint ss_gl_program_new(const char *vertex, const char *fragment, GError **error);
GLuint ss_gl_texture_new(void);
