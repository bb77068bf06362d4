/* Planar frames go straight to the device; libswscale only repacks the others. */
#include "engine/media/colour.h"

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
    struct SwsContext *scaler = sws_getContext(
        from->width, from->height, from->format, to->width, to->height, to->format,
        SWS_BILINEAR | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT | SWS_FULL_CHR_H_INP, NULL, NULL, NULL);
    const bool done = scaler && sws_scale(scaler, (const uint8_t *const *)from->data, from->linesize, 0,
                                          from->height, to->data, to->linesize) > 0;
    sws_freeContext(scaler);
    return done;
}

/* The shares of red and blue in luma. Untagged video is BT.601, as it is to FFmpeg. */
static void luma_shares(enum AVColorSpace matrix, double *red, double *blue)
{
    static const struct {
        enum AVColorSpace matrix;
        double red, blue;
    } known[] = {{AVCOL_SPC_BT709, 0.2126, 0.0722},
                 {AVCOL_SPC_BT2020_NCL, 0.2627, 0.0593},
                 {AVCOL_SPC_BT2020_CL, 0.2627, 0.0593},
                 {AVCOL_SPC_SMPTE240M, 0.212, 0.087},
                 {AVCOL_SPC_FCC, 0.30, 0.11}};
    *red = 0.299;
    *blue = 0.114;
    for (size_t i = 0; i < G_N_ELEMENTS(known); i++) {
        if (known[i].matrix == matrix) {
            *red = known[i].red;
            *blue = known[i].blue;
        }
    }
}

static void set_matrix(SsCodedPlanes *coded, const SsColourFormat *format, bool is_grey, bool decoding)
{
    const double unit = 1 << (format->bits - 8);
    const bool plain = format->rgb || is_grey;
    const bool full = format->rgb || format->range == AVCOL_RANGE_JPEG;
    double red;
    double blue;
    luma_shares(format->matrix, &red, &blue);
    const double green = 1 - red - blue;
    const double identity[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    const double to_rgb[9] = {
        1, 0, 2 - 2 * red, 1, -blue * (2 - 2 * blue) / green, -red * (2 - 2 * red) / green, 1, 2 - 2 * blue,
        0};
    const double to_yuv[9] = {red,
                              green,
                              blue,
                              -red / (2 - 2 * blue),
                              -green / (2 - 2 * blue),
                              0.5,
                              0.5,
                              -green / (2 - 2 * red),
                              -blue / (2 - 2 * red)};
    const double *mix = plain ? identity : (decoding ? to_rgb : to_yuv);
    for (int channel = 0; channel < 3; channel++) {
        const bool chroma = channel > 0 && !plain;
        const double span = (full ? (double)coded->largest : (chroma ? 224 : 219) * unit) / 255;
        const double zero = (chroma ? 128 : (full ? 0 : 16)) * unit;
        for (int colour = 0; colour < 3; colour++) {
            if (decoding) {
                coded->matrix[3 * colour + channel] = (float)(mix[3 * colour + channel] / span);
                coded->offset[colour] -= (float)(mix[3 * colour + channel] / span * zero);
            } else {
                coded->matrix[3 * channel + colour] = (float)(mix[3 * channel + colour] * span);
                coded->offset[channel] = (float)zero;
            }
        }
    }
}

typedef struct {
    SsCodedPlanes coded;
    SsImage *images[4];
} Planes;

static void clear_planes(Planes *planes)
{
    for (int i = 0; i < 4; i++) {
        ss_image_unref(planes->images[i]);
    }
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Planes, clear_planes)

static Planes planes_for(SsDevice *device, const AVFrame *frame, bool decoding)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const SsColourFormat format = ss_colour_format_of(frame);
    Planes planes = {.coded = {.deep = format.bits > 8,
                               .halved_x = format.halved_x,
                               .halved_y = format.halved_y,
                               .largest = (float)((1 << format.bits) - 1)}};
    set_matrix(&planes.coded, &format, layout->nb_components == 1, decoding);
    for (int i = 0; i < layout->nb_components; i++) {
        const bool chroma = i == 1 || i == 2;
        planes.images[i] = ss_image_new(device, planes.coded.deep ? SS_ELEMENT_WORD : SS_ELEMENT_BYTE,
                                        AV_CEIL_RSHIFT(frame->width, chroma ? format.halved_x : 0),
                                        AV_CEIL_RSHIFT(frame->height, chroma ? format.halved_y : 0), 1);
        planes.coded.planes[i] = planes.images[i]->plane;
    }
    for (int i = layout->nb_components; i < 3; i++) {
        planes.coded.planes[i] = planes.coded.planes[0];
    }
    return planes;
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

static void decode_light(const AVFrame *frame, const SsImage *light_table, SsImage *picture)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    g_autoptr(SsImage) light = ss_floats_filled(picture->device, ss_image_size(picture), 4, 1);
    g_autofree float *values = g_new(float, (size_t)frame->width *(size_t)frame->height);
    for (int layer = 0; layer < (has_alpha(layout) ? 4 : 3); layer++) {
        read_floats(frame, &layout->comp[layout->nb_components >= 3 ? layer : layer / 3], values);
        ss_image_upload(light, layer, values, frame->width * (ptrdiff_t)sizeof *values);
    }
    SS_LAUNCH_OVER(picture->device, SsPictureFromLight, picture->plane, ss_picture_of(picture), light->plane,
                   light_table->plane.data, 1);
}

static void decode_codes(const AVFrame *frame, SsImage *picture)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    g_auto(Planes) planes = planes_for(picture->device, frame, true);
    for (int i = 0; i < layout->nb_components; i++) {
        ss_image_upload(planes.images[i], 0, frame->data[layout->comp[i].plane],
                        frame->linesize[layout->comp[i].plane]);
    }
    SS_LAUNCH(picture->device, SsDecodeColour, ss_divide_up(frame->width, 2), frame->height, planes.coded,
              ss_picture_of(picture));
}

SsImage *ss_picture_from_frame(const AVFrame *frame, const SsColourFormat *format, const SsImage *light_table)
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
    SsImage *picture =
        ss_picture_new(light_table->device, (SsSize){frame->width, frame->height}, ss_colour_levels(format));
    if (ss_colour_format_of(frame).floating) {
        decode_light(frame, light_table, picture);
    } else {
        decode_codes(frame, picture);
    }
    return picture;
}

static void encode_planar(const SsImage *picture, const SsImage *light_table, AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    if (layout->flags & AV_PIX_FMT_FLAG_FLOAT) {
        g_autoptr(SsImage) light = ss_floats_new(picture->device, ss_image_size(picture), 4);
        SS_LAUNCH_OVER(picture->device, SsLightFromPicture, picture->plane, ss_picture_of(picture),
                       light->plane, light_table->plane.data, 1);
        for (int i = 0; i < layout->nb_components; i++) {
            ss_image_download(light, i, frame->data[layout->comp[i].plane],
                              frame->linesize[layout->comp[i].plane]);
        }
        return;
    }
    g_auto(Planes) planes = planes_for(picture->device, frame, false);
    SS_LAUNCH(picture->device, SsEncodeColour, ss_divide_up(frame->width, 2), planes.coded.planes[1].height,
              ss_picture_of(picture), planes.coded);
    for (int i = 0; i < layout->nb_components; i++) {
        ss_image_download(planes.images[i], 0, frame->data[layout->comp[i].plane],
                          frame->linesize[layout->comp[i].plane]);
    }
}

bool ss_picture_to_frame(const SsImage *picture, const SsImage *light_table, AVFrame *frame)
{
    const enum AVPixelFormat planar = planar_format_for(frame->format);
    if (planar == frame->format) {
        encode_planar(picture, light_table, frame);
        return true;
    }
    g_autoptr(AVFrame) unpacked = frame_in_format(frame, planar);
    if (unpacked) {
        encode_planar(picture, light_table, unpacked);
    }
    return unpacked && repack(unpacked, frame);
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

SsImage *ss_picture_upright(SsImage *stored, SsOrientation orientation)
{
    if (!orientation.transposed && !orientation.mirrored_x && !orientation.mirrored_y) {
        return ss_image_ref(stored);
    }
    const SsSize size =
        orientation.transposed ? (SsSize){stored->plane.height, stored->plane.width} : ss_image_size(stored);
    SsImage *upright = ss_picture_new(stored->device, size, stored->levels);
    SS_LAUNCH_OVER(stored->device, SsTurnUpright, size, stored->plane, upright->plane, orientation);
    return upright;
}
