#include "render/gl.h"

#include <gio/gio.h>
#include <glib/gi18n.h>

bool ss_gl_fail(GError **error)
{
    return ss_fail(error, _("This display has no OpenGL 3.3; “scenespace render” works without it."));
}

bool ss_gl_is_software(void)
{
    const char *name = (const char *)glGetString(GL_RENDERER);
    return name && (strstr(name, "llvmpipe") || strstr(name, "softpipe"));
}

bool ss_gl_load(GError **error)
{
    glewExperimental = GL_TRUE;
    const GLenum status = glewInit();
    /* Under EGL, GLEW loads OpenGL and then complains that it cannot load GLX too. */
    if ((status != GLEW_OK && status != GLEW_ERROR_NO_GLX_DISPLAY) || !GLEW_VERSION_3_3) {
        return ss_gl_fail(error);
    }
    return true;
}

static void attach_shader(GLuint program, GLenum kind, const char *name)
{
    g_autofree char *path = g_strconcat("/org/scenespace/shaders/", name, NULL);
    g_autoptr(GBytes) file = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    const GLchar *source = g_bytes_get_data(file, NULL);
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint ss_gl_program_new(const char *vertex, const char *fragment, GError **error)
{
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, vertex);
    attach_shader(program, GL_FRAGMENT_SHADER, fragment);
    glLinkProgram(program);
    GLint linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[256] = "";
        glGetProgramInfoLog(program, sizeof log, NULL, log);
        glDeleteProgram(program);
        ss_fail(error,
                _("The graphics driver refuses %s with %s (%s); “scenespace render” works without it."),
                vertex, fragment, g_strstrip(log));
        return 0;
    }
    glUseProgram(program);
    glUniform1i(glGetUniformLocation(program, "depth"), 1);
    glUseProgram(0);
    return program;
}

GLuint ss_gl_texture_new(void)
{
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return texture;
}
