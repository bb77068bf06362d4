#include "engine/export/pieces.h"

#include <libavutil/imgutils.h>

static char *name_of(int frame)
{
    return g_strdup_printf("frame-%07d", frame);
}

static int bytes_of(const AVFrame *picture)
{
    return av_image_get_buffer_size(picture->format, picture->width, picture->height, 1);
}

bool ss_piece_exists(const SsStore *store, int frame)
{
    g_autofree char *name = name_of(frame);
    return ss_store_has(store, name);
}

bool ss_piece_save(SsStore *store, int frame, const AVFrame *picture, GError **error)
{
    g_autofree char *name = name_of(frame);
    const int size = MAX(bytes_of(picture), 0);
    g_autofree uint8_t *bytes = g_malloc((size_t)size);
    av_image_copy_to_buffer(bytes, size, (const uint8_t *const *)picture->data, picture->linesize,
                            picture->format, picture->width, picture->height, 1);
    return ss_store_save(store, name, bytes, (size_t)size, error);
}

AVFrame *ss_piece_load(SsStore *store, int frame, const SsEncoding *encoding, SsSize size)
{
    g_autofree char *name = name_of(frame);
    g_autoptr(AVFrame) picture = ss_encoding_blank_frame(encoding, size);
    g_autofree uint8_t *bytes = picture ? ss_store_load(store, name, (size_t)bytes_of(picture)) : NULL;
    uint8_t *planes[4];
    int strides[4];
    if (!bytes ||
        av_image_fill_arrays(planes, strides, bytes, picture->format, size.width, size.height, 1) < 0) {
        return NULL;
    }
    av_image_copy(picture->data, picture->linesize, (const uint8_t **)planes, strides, picture->format,
                  size.width, size.height);
    return g_steal_pointer(&picture);
}
