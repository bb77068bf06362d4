#include "render/interop_check.h"

#include "render/frame_textures.h"
#include "render/gl.h"

static bool shows_right(SsFrameTextures *textures, SsDevice *device, SsSize size)
{
    const int count = size.width * size.height;
    g_autofree SsPixel *pixels = g_new(SsPixel, count);
    for (int i = 0; i < count; i++) {
        pixels[i] =
            (SsPixel){(int16_t)(i % 251), (int16_t)(i % 241), (int16_t)((i + size.width) % 239), UINT16_MAX};
    }
    g_autoptr(SsImage) picture = ss_picture_new(device, size, (SsLevels){0, 1});
    ss_image_write(picture, pixels);
    ss_device_finish(picture->device);
    ss_frame_textures_update(textures, picture, NULL, NULL, NULL);
    ss_frame_textures_bind(textures);
    g_autofree guint8 *shown = g_malloc0_n((gsize)count, 4);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, shown);
    bool right = glGetError() == GL_NO_ERROR;
    for (size_t i = 0; i < (size_t)count; i++) {
        right &= shown[4 * i] == pixels[i].red && shown[4 * i + 1] == pixels[i].green &&
                 shown[4 * i + 2] == pixels[i].blue;
    }
    return right;
}

SsInteropResult ss_interop_check(SsDevice *device, const SsJob *job)
{
    const SsSize sizes[] = {{150, 90}, {333, 187}, {64, 36}};
    SsFrameTextures *textures = ss_frame_textures_new(job);
    SsInteropResult result = {true, true};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
        result.right &= shows_right(textures, device, sizes[i]);
        result.shared &= ss_frame_textures_are_shared(textures);
    }
    ss_frame_textures_free(textures);
    return result;
}
