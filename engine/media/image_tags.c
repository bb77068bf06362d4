#include "engine/media/image_tags.h"

#include <libavutil/crc.h>
#include <libavutil/intreadwrite.h>

enum { PNG_HEADER = 33, PNG_CHUNK_FRAME = 12, CICP_DATA = 4 };
enum { TIFF_ENTRY = 12, TIFF_SHORT = 3, EXTRA_SAMPLES = 338, ASSOCIATED = 1, UNASSOCIATED = 2 };

static void read_png(const guint8 *bytes, size_t size, AVFrame *frame)
{
    for (size_t at = PNG_HEADER; at + PNG_CHUNK_FRAME + CICP_DATA <= size;
         at += PNG_CHUNK_FRAME + (size_t)AV_RB32(bytes + at)) {
        const guint8 *data = bytes + at + 8;
        if (memcmp(data - 4, "cICP", 4) == 0 && av_color_primaries_name(data[0]) &&
            av_color_transfer_name(data[1])) {
            frame->color_primaries = data[0];
            frame->color_trc = data[1];
        }
    }
}

static size_t tiff_number(const guint8 *file, size_t at, int bytes)
{
    size_t number = 0;
    for (int i = 0; i < bytes; i++) {
        number = number << 8 | file[at + (size_t)(*file == 'M' ? i : bytes - 1 - i)];
    }
    return number;
}

/* The value of ExtraSamples, or 0. */
static size_t tiff_alpha(const guint8 *file, size_t size)
{
    const size_t list = tiff_number(file, 4, 4);
    const size_t count = list + 2 <= size ? tiff_number(file, list, 2) : 0;
    for (size_t at = list + 2; at < list + 2 + count * TIFF_ENTRY && at + TIFF_ENTRY <= size;
         at += TIFF_ENTRY) {
        if (tiff_number(file, at, 2) == EXTRA_SAMPLES) {
            return tiff_number(file, at + 8, 2);
        }
    }
    return 0;
}

static void divide_by_alpha(AVFrame *frame)
{
    const AVPixFmtDescriptor *layout = av_pix_fmt_desc_get(frame->format);
    const guint white = (1U << MIN(layout->comp->depth, 16)) - 1;
    g_autofree uint16_t *alpha = g_new(uint16_t, 2 * (size_t)frame->width);
    uint16_t *colour = alpha + frame->width;
    g_autoptr(AVFrame) stored = av_frame_clone(frame);
    if (!(layout->flags & AV_PIX_FMT_FLAG_ALPHA) ||
        layout->flags & (AV_PIX_FMT_FLAG_FLOAT | AV_PIX_FMT_FLAG_PAL) || !stored ||
        av_frame_make_writable(frame) < 0) {
        return;
    }
    /* FFmpeg's writer of lines only sets bits. */
    for (int plane = 0; frame->data[plane]; plane++) {
        memset(frame->data[plane], 0, (size_t)frame->linesize[plane] * (size_t)frame->height);
    }
    const int last = layout->nb_components - 1;
    for (int y = 0; y < frame->height; y++) {
        av_read_image_line(alpha, (const uint8_t **)stored->data, stored->linesize, layout, 0, y, last,
                           frame->width, 0);
        av_write_image_line(alpha, frame->data, frame->linesize, layout, 0, y, last, frame->width);
        for (int channel = 0; channel < last; channel++) {
            av_read_image_line(colour, (const uint8_t **)stored->data, stored->linesize, layout, 0, y,
                               channel, frame->width, 0);
            for (int x = 0; x < frame->width; x++) {
                colour[x] =
                    (uint16_t)(alpha[x] ? MIN((colour[x] * white + alpha[x] / 2) / alpha[x], white) : 0);
            }
            av_write_image_line(colour, frame->data, frame->linesize, layout, 0, y, channel, frame->width);
        }
    }
}

void ss_image_tags_apply(const guint8 *bytes, size_t size, AVFrame *frame)
{
    if (size > PNG_HEADER && memcmp(bytes, "\x89PNG", 4) == 0) {
        read_png(bytes, size, frame);
    } else if (size > 8 && (memcmp(bytes, "II*", 3) == 0 || memcmp(bytes, "MM\0*", 4) == 0) &&
               tiff_alpha(bytes, size) == ASSOCIATED) {
        divide_by_alpha(frame);
    }
}

static bool insert(AVPacket *file, size_t at, const guint8 *bytes, int count)
{
    const size_t after = (size_t)file->size - at;
    if (av_grow_packet(file, count) < 0) {
        return false;
    }
    memmove(file->data + at + count, file->data + at, after);
    memcpy(file->data + at, bytes, (size_t)count);
    return true;
}

static bool add_cicp(AVPacket *file, const SsColourFormat *colour)
{
    const bool is_unknown = colour->transfer == AVCOL_TRC_UNSPECIFIED;
    guint8 chunk[PNG_CHUNK_FRAME + CICP_DATA] = {
        0,
        0,
        0,
        CICP_DATA,
        'c',
        'I',
        'C',
        'P',
        (guint8)(colour->primaries == AVCOL_PRI_UNSPECIFIED ? AVCOL_PRI_BT2020 : colour->primaries),
        (guint8)(is_unknown ? AVCOL_TRC_IEC61966_2_1 : colour->transfer),
        AVCOL_SPC_RGB,
        1};
    AV_WB32(chunk + 8 + CICP_DATA,
            ~av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), G_MAXUINT32, chunk + 4, 4 + CICP_DATA));
    return insert(file, PNG_HEADER, chunk, sizeof chunk);
}

/* FFmpeg puts its list of tags last, and those of RGB all come before this one. */
static bool add_extra_samples(AVPacket *file)
{
    const size_t list = tiff_number(file->data, 4, 4);
    const size_t count = tiff_number(file->data, list, 2);
    const guint8 entry[TIFF_ENTRY] = {EXTRA_SAMPLES % 256, EXTRA_SAMPLES / 256, TIFF_SHORT, 0, 1, 0, 0, 0,
                                      UNASSOCIATED};
    file->data[list]++;
    return insert(file, list + 2 + count * TIFF_ENTRY, entry, sizeof entry);
}

bool ss_image_tags_add(AVPacket *file, enum AVCodecID codec, const SsColourFormat *colour)
{
    if (codec == AV_CODEC_ID_PNG) {
        return !(ss_colour_format_is_hdr(colour) || ss_colour_format_is_wide(colour)) ||
               add_cicp(file, colour);
    }
    return !colour->alpha || tiff_alpha(file->data, (size_t)file->size) || add_extra_samples(file);
}
