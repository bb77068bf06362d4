#include "render/renderer.h"

#include "render/cloud_view.h"
#include "render/frame_textures.h"
#include "render/gl.h"

const float ss_depth_colours[SS_DEPTH_COLOURS][3] = {{0.03F, 0.03F, 0.15F}, {0.24F, 0.09F, 0.45F},
                                                     {0.56F, 0.16F, 0.50F}, {0.87F, 0.30F, 0.39F},
                                                     {0.99F, 0.62F, 0.42F}, {0.99F, 0.96F, 0.74F}};

/* Textures, and the images that they hold: picture, depth and tint. */
typedef struct {
    SsFrameTextures *textures;
    SsImage *held[3];
} Slot;

enum { RESULT, ORIGINAL, GUIDED, SLOTS };

struct SsRenderer {
    Slot slots[SLOTS];
    SsCloudView *cloud;
    GLuint video, depth, overlay;
    GLuint no_vertices, overlay_texture;
};

SsRenderer *ss_renderer_new(const SsJob *job, GError **error)
{
    static const SsJob silent = {0};
    if (!ss_gl_load(error)) {
        return NULL;
    }
    SsRenderer *renderer = g_new0(SsRenderer, 1);
    for (int slot = 0; slot < SLOTS; slot++) {
        renderer->slots[slot].textures = ss_frame_textures_new(slot == RESULT ? job : &silent);
    }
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
    for (Slot *slot = renderer->slots; slot < renderer->slots + SLOTS; slot++) {
        for (size_t i = 0; i < G_N_ELEMENTS(slot->held); i++) {
            ss_image_unref(slot->held[i]);
        }
        ss_frame_textures_free(slot->textures);
    }
    glDeleteProgram(renderer->video);
    glDeleteProgram(renderer->depth);
    glDeleteProgram(renderer->overlay);
    glDeleteVertexArrays(1, &renderer->no_vertices);
    glDeleteTextures(1, &renderer->overlay_texture);
    g_free(renderer);
}

static void bind(SsRenderer *renderer, int which, const SsShownFrame *frame)
{
    SsImage *const images[SLOTS][3] = {
        [RESULT] = {frame->picture, frame->depth, frame->guide.tint},
        [ORIGINAL] = {frame->original, NULL, frame->guide.tint},
        [GUIDED] = {frame->guide.picture, frame->guide.depth, frame->guide.tint}};
    Slot *slot = &renderer->slots[which];
    bool is_stale = false;
    for (size_t i = 0; i < G_N_ELEMENTS(slot->held); i++) {
        is_stale |= slot->held[i] != images[which][i];
        ss_image_replace(&slot->held[i], images[which][i] ? ss_image_ref(images[which][i]) : NULL);
    }
    if (is_stale) {
        ss_frame_textures_update(slot->textures, slot->held[0], slot->held[1], slot->held[2],
                                 frame->light_table);
    }
    ss_frame_textures_bind(slot->textures);
}

/* Only its part between two shares of its width. */
static void draw_rectangle(const SsRenderer *renderer, GLuint program, SsBounds bounds, float from, float to,
                           SsSize viewport)
{
    const float across = 2 / (float)viewport.width;
    const float down = 2 / (float)viewport.height;
    glViewport(0, 0, viewport.width, viewport.height);
    glUseProgram(program);
    glUniform4f(glGetUniformLocation(program, "bounds"), bounds.left * across - 1, 1 - bounds.top * down,
                bounds.right * across - 1, 1 - bounds.bottom * down);
    glUniform2f(glGetUniformLocation(program, "span"), from, to);
    glBindVertexArray(renderer->no_vertices);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

SsBounds ss_drawing_picture_bounds(const SsDrawing *drawing, SsBounds pane)
{
    const float exact = fminf(pane.right - pane.left, (pane.bottom - pane.top) * drawing->aspect) *
                        (drawing->zoom.scale > 0 ? drawing->zoom.scale : 1);
    const float width = roundf(exact);
    const float height = roundf(exact / drawing->aspect);
    const float left = floorf((pane.left + pane.right - width) / 2 + drawing->zoom.across * width);
    const float top = floorf((pane.top + pane.bottom - height) / 2 + drawing->zoom.down * height);
    return (SsBounds){left, top, left + width, top + height};
}

/* One scale for a stretch of the shot, so that the colours hold still while it plays. */
void ss_depth_colour_range(const SsSolve *solve, int frame, float range[2])
{
    enum { EACH_WAY = 24 };
    const SsSolvedFrame *own = &solve->frames[frame];
    range[0] = range[1] = 0;
    for (int index = frame - EACH_WAY; index <= frame + EACH_WAY; index++) {
        const SsSolvedFrame *other = &solve->frames[CLAMP(index, own->shot_first, own->shot_last)];
        const float margin = 0.15F * (other->nearest - other->farthest) + 1 / SS_FAR;
        range[0] += (other->farthest - margin) / (2 * EACH_WAY + 1);
        range[1] += (other->nearest + margin) / (2 * EACH_WAY + 1);
    }
}

static void draw_video(SsRenderer *renderer, const SsDrawing *drawing, SsBounds bounds, SsSize viewport)
{
    const SsShownFrame *frame = drawing->frame;
    const float edges[3] = {0, frame->original ? drawing->original : 0, 1};
    for (int side = 0; side < 2; side++) {
        if (edges[side] < edges[side + 1]) {
            bind(renderer, side ? RESULT : ORIGINAL, frame);
            /* Close up, people want to see the pixels themselves. */
            const bool is_close = frame->is_final && drawing->zoom.scale > 1 &&
                                  bounds.right - bounds.left >= 3 * (float)frame->picture->plane.width;
            glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, is_close ? GL_NEAREST : GL_LINEAR);
            const GLuint program = renderer->video;
            glUseProgram(program);
            glUniform4f(glGetUniformLocation(program, "tint"), drawing->tint[0], drawing->tint[1],
                        drawing->tint[2], frame->guide.tint ? drawing->tint[3] : 0);
            glUniform1i(glGetUniformLocation(program, "outlines"), drawing->outlines_tint);
            draw_rectangle(renderer, program, bounds, edges[side], edges[side + 1], viewport);
        }
    }
}

static void draw_depth(SsRenderer *renderer, const SsDrawing *drawing, SsBounds bounds, SsSize viewport)
{
    const GLuint program = renderer->depth;
    float range[2];
    ss_depth_colour_range(drawing->solve, drawing->frame->index, range);
    bind(renderer, RESULT, drawing->frame);
    glUseProgram(program);
    glUniform2fv(glGetUniformLocation(program, "range"), 1, range);
    glUniform3fv(glGetUniformLocation(program, "stops"), SS_DEPTH_COLOURS, *ss_depth_colours);
    glUniform1i(glGetUniformLocation(program, "shows_confidence"), drawing->shows_confidence);
    draw_rectangle(renderer, program, bounds, 0, 1, viewport);
}

void ss_renderer_draw(SsRenderer *renderer, const SsDrawing *drawing, SsBounds pane, SsSize viewport)
{
    const SsSize size = {(int)(pane.right - pane.left), (int)(pane.bottom - pane.top)};
    if (size.width < 1 || size.height < 1) {
        return;
    }
    glEnable(GL_SCISSOR_TEST);
    glScissor((int)pane.left, viewport.height - (int)pane.bottom, size.width, size.height);
    glClearColor(0.07F, 0.07F, 0.075F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glDisable(GL_DEPTH_TEST);
    const SsShownFrame *frame = drawing->frame;
    if (frame && (drawing->view == SS_VIEW_VIDEO || !frame->depth)) {
        draw_video(renderer, drawing, ss_drawing_picture_bounds(drawing, pane), viewport);
    } else if (frame && drawing->view == SS_VIEW_DEPTH) {
        draw_depth(renderer, drawing, ss_drawing_picture_bounds(drawing, pane), viewport);
    } else if (frame) {
        bind(renderer, frame->guide.depth ? GUIDED : RESULT, frame);
        glViewport((int)pane.left, viewport.height - (int)pane.bottom, size.width, size.height);
        ss_cloud_view_draw(renderer->cloud, drawing, size);
    }
    glDisable(GL_SCISSOR_TEST);
}

void ss_renderer_draw_overlay(SsRenderer *renderer, const void *pixels, SsSize size, int x, int y,
                              SsSize viewport)
{
    glBindTexture(GL_TEXTURE_2D, renderer->overlay_texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, size.width, size.height, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV,
                 pixels);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw_rectangle(renderer, renderer->overlay,
                   (SsBounds){(float)x, (float)y, (float)(x + size.width), (float)(y + size.height)}, 0, 1,
                   viewport);
    glDisable(GL_BLEND);
}
