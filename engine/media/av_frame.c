/* Planar frames go straight to the device; libswscale only repacks the others. */
#include "engine/media/av_frame.h"

#include <libavutil/imgutils.h>
#include <libswscale/swscale.h>

static bool is_rgb(const AVPixFmtDescriptor *layout)
{
    return layout->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL);
}

static bool has_alpha(const AVPixFmtDescriptor *layout)
{
    return layout->flags & AV_PIX_FMT_FLAG_ALPHA && !(layout->flags & AV_PIX_FMT_FLAG_PAL);
}

static bool palette_has_alpha(const AVFrame *frame)
{
    bool is_clear = false;
    for (size_t i = 0; frame->format == AV_PIX_FMT_PAL8 && frame->data[1] && i < AVPALETTE_COUNT; i++) {
        is_clear |= ((const uint32_t *)frame->data[1])[i] >> 24 != 0xff;
    }
    return is_clear;
}

SsColourFormat ss_colour_format_of(const AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const bool grey = layout->nb_components < 3 && !is_rgb(layout);
    const bool full =
        g_str_has_prefix(layout->name, "yuvj") || (grey && frame->color_range != AVCOL_RANGE_MPEG);
    return (SsColourFormat){
        .matrix = frame->colorspace,
        .range = full ? AVCOL_RANGE_JPEG : frame->color_range,
        .primaries = frame->color_primaries,
        .transfer = layout->flags & AV_PIX_FMT_FLAG_FLOAT ? AVCOL_TRC_UNSPECIFIED : frame->color_trc,
        .chroma_location = frame->chroma_location,
        .bits = layout->flags & AV_PIX_FMT_FLAG_FLOAT ? 32 : MAX(8, layout->comp[0].depth),
        .halved_x = layout->log2_chroma_w > 0,
        .halved_y = layout->log2_chroma_h > 0,
        .rgb = is_rgb(layout) || (grey && full),
        .alpha = has_alpha(layout) || palette_has_alpha(frame),
        .floating = layout->flags & AV_PIX_FMT_FLAG_FLOAT,
    };
}

/* The pixel format itself if the kernels can take it, else the nearest one that they can. */
static enum AVPixelFormat planar_format_for(enum AVPixelFormat format)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(format);
    const bool alpha = has_alpha(layout);
    const bool deep = layout->comp[0].depth > 8;
    if (layout->flags & AV_PIX_FMT_FLAG_FLOAT) {
        return format;
    }
    if (layout->nb_components >= 3 && av_pix_fmt_count_planes(format) == layout->nb_components &&
        !(layout->flags & AV_PIX_FMT_FLAG_BE) && layout->log2_chroma_w <= 1 &&
        layout->log2_chroma_h <= layout->log2_chroma_w) {
        return format;
    }
    if (format == AV_PIX_FMT_GRAY8 || format == AV_PIX_FMT_GRAY16BE) {
        return deep ? AV_PIX_FMT_GRAY16 : format;
    }
    static const enum AVPixelFormat formats[2][2][2] = {
        {{AV_PIX_FMT_YUV444P, AV_PIX_FMT_YUVA444P}, {AV_PIX_FMT_YUV444P16, AV_PIX_FMT_YUVA444P16}},
        {{AV_PIX_FMT_GBRP, AV_PIX_FMT_GBRAP}, {AV_PIX_FMT_GBRP16, AV_PIX_FMT_GBRAP16}},
    };
    return formats[is_rgb(layout) || layout->nb_components < 3][deep][alpha];
}

static AVFrame *frame_in_format(const AVFrame *model, enum AVPixelFormat format)
{
    g_autoptr(AVFrame) frame = av_frame_alloc();
    frame->format = format;
    frame->width = model->width;
    frame->height = model->height;
    frame->colorspace = model->colorspace;
    frame->color_range = model->color_range;
    return av_frame_get_buffer(frame, 0) < 0 ? NULL : g_steal_pointer(&frame);
}

static bool repack(const AVFrame *from, AVFrame *to)
{
    struct SwsContext *scaler =
        sws_getContext(from->width, from->height, from->format, to->width, to->height, to->format,
                       (to->width < from->width ? SWS_AREA : SWS_BILINEAR) | SWS_ACCURATE_RND |
                           SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP,
                       NULL, NULL, NULL);
    const bool done = scaler && sws_scale(scaler, (const uint8_t *const *)from->data, from->linesize, 0,
                                          from->height, to->data, to->linesize) > 0;
    sws_freeContext(scaler);
    return done;
}

AVFrame *ss_av_frame_shrunk(const AVFrame *frame, int times)
{
    AVFrame model = *frame;
    model.width = MAX(frame->width / times, 1);
    model.height = MAX(frame->height / times, 1);
    g_autoptr(AVFrame) small = frame_in_format(
        &model, palette_has_alpha(frame) ? AV_PIX_FMT_GBRAP : planar_format_for(frame->format));
    return small && repack(frame, small) ? g_steal_pointer(&small) : NULL;
}

AVFrame *ss_av_frame_padded(const AVFrame *frame, SsSize size)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    AVFrame model = *frame;
    model.width = size.width;
    model.height = size.height;
    g_autoptr(AVFrame) padded = frame_in_format(&model, frame->format);
    if (!padded || av_frame_copy_props(padded, frame) < 0) {
        return NULL;
    }
    uint8_t *corner[4] = {0};
    ptrdiff_t strides[4] = {0};
    for (int plane = 0; plane < av_pix_fmt_count_planes(frame->format); plane++) {
        const int halved = plane == 1 || plane == 2 ? layout->log2_chroma_h : 0;
        strides[plane] = padded->linesize[plane];
        memset(padded->data[plane], 0, (size_t)strides[plane] * (size_t)AV_CEIL_RSHIFT(size.height, halved));
        corner[plane] = padded->data[plane] +
                        ((size.height - frame->height) / 4 * 2 >> halved) * strides[plane] +
                        av_image_get_linesize(frame->format, (size.width - frame->width) / 4 * 2, plane);
    }
    if (!(layout->flags & AV_PIX_FMT_FLAG_FLOAT)) {
        av_image_fill_black(padded->data, strides, frame->format, frame->color_range, size.width,
                            size.height);
    }
    av_image_copy(corner, padded->linesize, (const uint8_t **)frame->data, frame->linesize, frame->format,
                  frame->width, frame->height);
    return g_steal_pointer(&padded);
}

static float from_half(guint32 bits)
{
    const int exponent = (int)(bits >> 10 & 31);
    const float size =
        exponent ? ldexpf((float)(1024 + (bits & 1023)), exponent - 25) : ldexpf((float)(bits & 1023), -24);
    return bits & 0x8000 ? -size : size;
}

/* libswscale would clip them at 1. */
static void read_floats(const AVFrame *frame, const AVComponentDescriptor *part, float *values)
{
    const bool is_big_endian = av_pix_fmt_desc_get(frame->format)->flags & AV_PIX_FMT_FLAG_BE;
    const int bytes = part->depth / 8;
    for (ptrdiff_t y = 0; y < frame->height; y++) {
        const guint8 *sample = frame->data[part->plane] + y * frame->linesize[part->plane] + part->offset;
        for (int x = 0; x < frame->width; x++, sample += part->step, values++) {
            guint32 bits = 0;
            for (int i = 0; i < bytes; i++) {
                bits = bits << 8 | sample[is_big_endian ? i : bytes - 1 - i];
            }
            memcpy(values, &bits, sizeof bits);
            *values = bytes == 2 ? from_half(bits) : *values;
        }
    }
}

/* Files of floats hold their colour multiplied by alpha. */
static void decode_light(const AVFrame *frame, const SsImage *light_table, SsImage *picture)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const size_t count = (size_t)frame->width * (size_t)frame->height;
    const ptrdiff_t row_bytes = frame->width * (ptrdiff_t)sizeof(float);
    g_autoptr(SsImage) light = ss_floats_filled(picture->device, ss_image_size(picture), 4, 1);
    g_autofree float *values = g_new0(float, count);
    g_autofree float *alpha = has_alpha(layout) ? g_new0(float, count) : NULL;
    if (alpha) {
        read_floats(frame, &layout->comp[layout->nb_components - 1], alpha);
        ss_image_upload(light, 3, alpha, row_bytes);
    }
    SS_EACH_CHANNEL (layer) {
        read_floats(frame, &layout->comp[layout->nb_components >= 3 ? layer : 0], values);
        for (size_t i = 0; alpha && i < count; i++) {
            values[i] /= alpha[i] > 0 ? alpha[i] : 1;
        }
        ss_image_upload(light, layer, values, row_bytes);
    }
    SS_LAUNCH_OVER(picture->device, SsPictureFromLight, picture->plane, .picture = ss_picture_of(picture),
                   .light = light->plane, .light_table = light_table->plane.data, .white = 1);
}

static SsFrame *upload_planes(const AVFrame *from, const SsColourFormat *clip, SsDevice *device)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(from->format);
    SsFrameFormat format = {{from->width, from->height}, ss_colour_levels(clip), ss_colour_format_of(from)};
    format.colour.matrix = clip->rgb ? format.colour.matrix : clip->matrix;
    SsFrame *frame = ss_frame_new(device, &format);
    for (int i = 0; i <= SS_FRAME_ALPHA; i++) {
        if (i < layout->nb_components) {
            ss_image_upload(frame->images[i], 0, from->data[layout->comp[i].plane],
                            from->linesize[layout->comp[i].plane]);
        } else {
            ss_image_replace(&frame->images[i], NULL);
        }
    }
    return frame;
}

SsFrame *ss_frame_from_av(const AVFrame *frame, const SsColourFormat *format, const SsImage *light_table)
{
    const enum AVPixelFormat planar =
        palette_has_alpha(frame) ? AV_PIX_FMT_GBRAP : planar_format_for(frame->format);
    g_autoptr(AVFrame) repacked = NULL;
    if (planar != frame->format) {
        repacked = frame_in_format(frame, planar);
        if (!repacked || !repack(frame, repacked)) {
            return NULL;
        }
        /* libswscale squeezes the old full-range formats into the limited range. */
        if (g_str_has_prefix(av_get_pix_fmt_name(frame->format), "yuvj")) {
            repacked->color_range = AVCOL_RANGE_MPEG;
        }
        frame = repacked;
    }
    if (!ss_colour_format_of(frame).floating) {
        return upload_planes(frame, format, light_table->device);
    }
    SsImage *picture =
        ss_picture_new(light_table->device, (SsSize){frame->width, frame->height}, ss_colour_levels(format));
    decode_light(frame, light_table, picture);
    return ss_frame_of_picture(picture);
}

static void multiply_by_alpha(AVFrame *floats)
{
    for (ptrdiff_t y = 0; y < floats->height; y++) {
        const float *alpha = (const float *)(floats->data[3] + y * floats->linesize[3]);
        SS_EACH_CHANNEL (c) {
            float *colour = (float *)(floats->data[c] + y * floats->linesize[c]);
            for (int x = 0; x < floats->width; x++) {
                colour[x] *= alpha[x];
            }
        }
    }
}

static void download_planes(const SsFrame *frame, const SsImage *light_table, AVFrame *to)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(to->format);
    const SsColourFormat colour = ss_colour_format_of(to);
    g_autoptr(SsFrame) recoded = colour.floating ? NULL : ss_frame_recoded(frame, &colour);
    g_autoptr(SsImage) light = NULL;
    if (colour.floating) {
        g_autoptr(SsImage) picture = ss_frame_picture(frame, ss_area_of(ss_frame_format(frame)->size));
        light = ss_floats_like(picture, 4);
        SS_LAUNCH_OVER(picture->device, SsLightFromPicture, picture->plane, .picture = ss_picture_of(picture),
                       .light = light->plane, .light_table = light_table->plane.data, .white = 1);
    }
    for (int i = 0; i < layout->nb_components; i++) {
        ss_image_download(light ? light : recoded->images[i], light ? i : 0, to->data[layout->comp[i].plane],
                          to->linesize[layout->comp[i].plane]);
    }
    if (light && colour.alpha) {
        multiply_by_alpha(to);
    }
}

bool ss_frame_to_av(const SsFrame *frame, const SsImage *light_table, AVFrame *to)
{
    const enum AVPixelFormat planar = planar_format_for(to->format);
    if (planar == to->format) {
        download_planes(frame, light_table, to);
        return true;
    }
    g_autoptr(AVFrame) unpacked = frame_in_format(to, planar);
    if (unpacked) {
        download_planes(frame, light_table, unpacked);
    }
    return unpacked && repack(unpacked, to);
}

/* The matrix takes a stored (x, y) to the shown (a x + c y, b x + d y). */
SsOrientation ss_orientation_of(const int32_t matrix[9])
{
    if (!matrix) {
        return (SsOrientation){0};
    }
    const bool transposed = llabs(matrix[1]) > llabs(matrix[0]);
    return (SsOrientation){transposed, matrix[transposed ? 3 : 0] < 0, matrix[transposed ? 1 : 4] < 0};
}
