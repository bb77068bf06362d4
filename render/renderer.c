#include "render/renderer.h"

#include "render/cloud_view.h"
#include "render/frame_textures.h"
#include "render/gl.h"

struct SsRenderer {
    SsFrameTextures *textures;
    SsShownFrame *uploaded;
    const SsImage *uploaded_picture;
    SsCloudView *cloud;
    GLuint video, depth, overlay;
    GLuint no_vertices, overlay_texture;
};

SsRenderer *ss_renderer_new(const SsJob *job, GError **error)
{
    if (!ss_gl_load(error)) {
        return NULL;
    }
    SsRenderer *renderer = g_new0(SsRenderer, 1);
    renderer->textures = ss_frame_textures_new(job);
    renderer->overlay_texture = ss_gl_texture_new();
    glGenVertexArrays(1, &renderer->no_vertices);
    renderer->video = ss_gl_program_new("rectangle.vert", "video.frag", error);
    renderer->depth = renderer->video ? ss_gl_program_new("rectangle.vert", "depth.frag", error) : 0;
    renderer->overlay = renderer->depth ? ss_gl_program_new("rectangle.vert", "overlay.frag", error) : 0;
    renderer->cloud = renderer->overlay ? ss_cloud_view_new(error) : NULL;
    if (!renderer->cloud) {
        g_clear_pointer(&renderer, ss_renderer_free);
    }
    return renderer;
}

void ss_renderer_free(SsRenderer *renderer)
{
    g_clear_pointer(&renderer->cloud, ss_cloud_view_free);
    g_clear_pointer(&renderer->uploaded, ss_shown_frame_unref);
    ss_frame_textures_free(renderer->textures);
    glDeleteProgram(renderer->video);
    glDeleteProgram(renderer->depth);
    glDeleteProgram(renderer->overlay);
    glDeleteVertexArrays(1, &renderer->no_vertices);
    glDeleteTextures(1, &renderer->overlay_texture);
    g_free(renderer);
}

static void upload(SsRenderer *renderer, const SsDrawing *drawing)
{
    SsShownFrame *frame = drawing->frame;
    const SsImage *picture = drawing->original ? frame->original : frame->picture;
    if (frame != renderer->uploaded || picture != renderer->uploaded_picture) {
        ss_frame_textures_update(renderer->textures, picture, frame->depth, frame->light_table);
        ss_shown_frame_ref(frame);
        g_clear_pointer(&renderer->uploaded, ss_shown_frame_unref);
        renderer->uploaded = frame;
        renderer->uploaded_picture = picture;
    }
    ss_frame_textures_bind(renderer->textures);
}

static void draw_rectangle(const SsRenderer *renderer, GLuint program, SsSize size, int x, int y,
                           SsSize viewport)
{
    const float across = 2 / (float)viewport.width;
    const float down = 2 / (float)viewport.height;
    glUseProgram(program);
    glUniform4f(glGetUniformLocation(program, "bounds"), (float)x * across - 1, 1 - (float)y * down,
                (float)(x + size.width) * across - 1, 1 - (float)(y + size.height) * down);
    glBindVertexArray(renderer->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void draw_fitted(const SsRenderer *renderer, GLuint program, float aspect, SsSize viewport)
{
    const SsSize size = {MIN(viewport.width, (int)lroundf((float)viewport.height * aspect)),
                         MIN(viewport.height, (int)lroundf((float)viewport.width / aspect))};
    draw_rectangle(renderer, program, size, (viewport.width - size.width) / 2,
                   (viewport.height - size.height) / 2, viewport);
}

/* One scale for a stretch of the shot, so that the colours hold still while it plays. */
static void set_depth_range(GLuint program, const SsSolve *solve, int index)
{
    enum { EACH_WAY = 24 };
    const SsSolvedFrame *own = &solve->frames[index];
    float range[2] = {0, 0};
    for (int other = index - EACH_WAY; other <= index + EACH_WAY; other++) {
        const SsSolvedFrame *frame = &solve->frames[CLAMP(other, own->shot_first, own->shot_last)];
        const float margin = 0.15F * (frame->nearest - frame->farthest) + 1 / SS_FAR;
        range[0] += (frame->farthest - margin) / (2 * EACH_WAY + 1);
        range[1] += (frame->nearest + margin) / (2 * EACH_WAY + 1);
    }
    glUseProgram(program);
    glUniform2fv(glGetUniformLocation(program, "range"), 1, range);
}

void ss_renderer_draw(SsRenderer *renderer, const SsDrawing *drawing, SsSize viewport)
{
    glViewport(0, 0, viewport.width, viewport.height);
    glClearColor(0.07F, 0.07F, 0.075F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDisable(GL_DEPTH_TEST);
    if (!drawing->frame || viewport.width < 1 || viewport.height < 1) {
        return;
    }
    upload(renderer, drawing);
    if (drawing->view == SS_VIEW_VIDEO || !drawing->frame->depth) {
        draw_fitted(renderer, renderer->video, drawing->aspect, viewport);
    } else if (drawing->view == SS_VIEW_DEPTH) {
        set_depth_range(renderer->depth, drawing->solve, drawing->frame->index);
        draw_fitted(renderer, renderer->depth, drawing->aspect, viewport);
    } else {
        ss_cloud_view_draw(renderer->cloud, drawing->solve, drawing->frame->index, drawing->orbit, viewport);
    }
}

void ss_renderer_draw_overlay(SsRenderer *renderer, const void *pixels, SsSize size, int x, int y,
                              SsSize viewport)
{
    glBindTexture(GL_TEXTURE_2D, renderer->overlay_texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size.width, size.height, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV,
                 pixels);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw_rectangle(renderer, renderer->overlay, size, x, y, viewport);
    glDisable(GL_BLEND);
}
