#include "render/frame_textures.h"

#include "render/gl.h"

#include <glib/gi18n.h>

struct SsFrameTextures {
    const SsJob *job;
    GLuint textures[SS_SCREEN_LAYERS];
    GLuint buffer;
    size_t buffer_bytes; /* only grows, so that small previews do not register it again */
    GLsync last_read;    /* GL has finished with the buffer */
    SsDevice *device;
    SsSharedBuffer *shared;
    bool cannot_share; /* with this device */
};

SsFrameTextures *ss_frame_textures_new(const SsJob *job)
{
    SsFrameTextures *textures = g_new0(SsFrameTextures, 1);
    textures->job = job;
    for (int layer = 0; layer < SS_SCREEN_LAYERS; layer++) {
        textures->textures[layer] = ss_gl_texture_new();
    }
    glGenBuffers(1, &textures->buffer);
    return textures;
}

static void unshare_buffer(SsFrameTextures *textures)
{
    if (textures->shared) {
        ss_device_unshare(textures->device, g_steal_pointer(&textures->shared));
    }
}

void ss_frame_textures_free(SsFrameTextures *textures)
{
    unshare_buffer(textures);
    ss_device_unref(textures->device);
    glDeleteSync(textures->last_read);
    glDeleteBuffers(1, &textures->buffer);
    glDeleteTextures(SS_SCREEN_LAYERS, textures->textures);
    g_free(textures);
}

static void give_up_sharing(SsFrameTextures *textures, const char *reason)
{
    unshare_buffer(textures);
    textures->cannot_share = true;
    if (reason) {
        ss_job_notify(textures->job, _("Frames reach the screen through host memory, because %s."), reason);
    }
}

static void prepare_buffer(SsFrameTextures *textures, SsDevice *device, size_t bytes)
{
    if (device != textures->device) {
        unshare_buffer(textures);
        ss_device_unref(textures->device);
        textures->device = ss_device_ref(device);
        textures->cannot_share = false;
    }
    if (bytes > textures->buffer_bytes) {
        unshare_buffer(textures);
        glBufferData(GL_PIXEL_UNPACK_BUFFER, (GLsizeiptr)bytes, NULL, GL_DYNAMIC_DRAW);
        textures->buffer_bytes = bytes;
    }
    if (!textures->shared && !textures->cannot_share) {
        const char *reason = NULL;
        textures->shared = ss_device_share(device, textures->buffer, &reason);
        if (!textures->shared) {
            give_up_sharing(textures, reason);
        }
    }
}

static bool fill_on_card(SsFrameTextures *textures, SsPresent job)
{
    if (textures->last_read) {
        glClientWaitSync(textures->last_read, GL_SYNC_FLUSH_COMMANDS_BIT, (GLuint64)1e9);
    }
    const char *reason = NULL;
    if (!ss_device_present(textures->device, textures->shared, job, &reason)) {
        give_up_sharing(textures, reason);
    }
    return textures->shared != NULL;
}

static void fill_through_host(SsFrameTextures *textures, SsPresent job, int layers)
{
    g_autoptr(SsImage) screen = ss_image_new(textures->device, SS_ELEMENT_HALF_PIXEL, job.screen.width,
                                             job.screen.height, SS_SCREEN_LAYERS);
    job.screen = screen->plane;
    ss_device_launch(textures->device, SS_KERNEL_ID_SsPresent, &job, job.screen.area);
    SsPixel *mapped = glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, (GLsizeiptr)textures->buffer_bytes,
                                       GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT);
    for (int layer = 0; mapped && layer < layers; layer++) {
        ss_image_download(screen, layer, mapped + ss_plane_offset(job.screen, layer, 0, 0),
                          job.screen.stride * (ptrdiff_t)sizeof *mapped);
    }
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
}

void ss_frame_textures_update(SsFrameTextures *textures, const SsImage *picture, const SsImage *depth,
                              const SsImage *tint, const SsImage *light_table)
{
    const SsPlane screen = ss_plane_packed(NULL, picture->plane.width, picture->plane.height,
                                           picture->plane.stride, SS_SCREEN_LAYERS);
    const SsPresent job = {.picture = ss_picture_of(picture),
                           .depth = ss_plane_of(depth),
                           .light_table = ss_plane_of(light_table).data,
                           .screen = screen,
                           .tint = ss_plane_of(tint)};
    const int layers = depth || tint ? SS_SCREEN_LAYERS : 1;
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, textures->buffer);
    prepare_buffer(textures, picture->device,
                   (size_t)ss_plane_offset(screen, SS_SCREEN_LAYERS, 0, 0) * sizeof(SsPixel));
    if (!textures->shared || !fill_on_card(textures, job)) {
        fill_through_host(textures, job, layers);
    }
    glPixelStorei(GL_UNPACK_ROW_LENGTH, screen.stride);
    for (int layer = 0; layer < layers; layer++) {
        glBindTexture(GL_TEXTURE_2D, textures->textures[layer]);
        glPixelStorei(GL_UNPACK_SKIP_ROWS, layer * screen.height);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA16F, screen.width, screen.height, 0, GL_RGBA, GL_HALF_FLOAT,
                     NULL);
    }
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 0);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    glDeleteSync(textures->last_read);
    textures->last_read = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
}

void ss_frame_textures_bind(const SsFrameTextures *textures)
{
    for (int layer = SS_SCREEN_LAYERS - 1; layer >= 0; layer--) {
        glActiveTexture(GL_TEXTURE0 + (GLenum)layer);
        glBindTexture(GL_TEXTURE_2D, textures->textures[layer]);
    }
}

bool ss_frame_textures_are_shared(const SsFrameTextures *textures)
{
    return textures->shared != NULL;
}
