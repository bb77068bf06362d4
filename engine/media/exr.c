#include "engine/media/exr.h"

#include <libavutil/csp.h>
#include <openexr.h>

static void clear_channel(void *channel)
{
    g_free(((SsExrChannel *)channel)->name);
}

GArray *ss_exr_channels_new(void)
{
    GArray *channels = g_array_new(FALSE, FALSE, sizeof(SsExrChannel));
    g_array_set_clear_func(channels, clear_channel);
    return channels;
}

static void add_plane(GArray *channels, char *name, const AVFrame *frame, int plane)
{
    g_array_append_vals(channels,
                        &(SsExrChannel){name, (const float *)frame->data[plane], frame->linesize[plane]}, 1);
}

void ss_exr_add_colour(GArray *channels, const char *layer, const AVFrame *frame)
{
    for (int plane = 0; plane < av_pix_fmt_count_planes(frame->format); plane++) {
        add_plane(channels, g_strdup_printf("%s%s%c", layer ? layer : "", layer ? "." : "", "GBRA"[plane]),
                  frame, plane);
    }
}

void ss_exr_add_data(GArray *channels, const char *name, const AVFrame *frame)
{
    add_plane(channels, g_strdup(name), frame, 0);
}

static void keep_quiet(exr_const_context_t file G_GNUC_UNUSED, exr_result_t code G_GNUC_UNUSED,
                       const char *message G_GNUC_UNUSED)
{
}

static int64_t write_at(exr_const_context_t file G_GNUC_UNUSED, void *user, const void *data, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t complain G_GNUC_UNUSED)
{
    AVPacket *packet = user;
    const uint64_t end = offset + size;
    if (end > INT_MAX / 2 ||
        ((int)end > packet->size && av_grow_packet(packet, (int)end - packet->size) < 0)) {
        return -1;
    }
    memcpy(packet->data + offset, data, size);
    return (int64_t)size;
}

/* A file without them is taken to be BT.709. */
static bool chromaticities_of(const SsClipInfo *source, exr_attr_chromaticities_t *found)
{
    G_STATIC_ASSERT(sizeof *found == sizeof source->chromaticities);
    memcpy(found, source->chromaticities, sizeof *found);
    if (found->white_y <= 0 && ss_colour_format_is_wide(&source->colour)) {
        const AVColorPrimariesDesc *known = av_csp_primaries_desc_from_id(source->colour.primaries);
        const AVCIExy points[] = {known->prim.r, known->prim.g, known->prim.b, known->wp};
        float numbers[G_N_ELEMENTS(source->chromaticities)];
        for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++) {
            numbers[i] = (float)av_q2d(i % 2 ? points[i / 2].y : points[i / 2].x);
        }
        memcpy(found, numbers, sizeof *found);
    }
    return found->white_y > 0;
}

static bool write_header(exr_context_t file, const GArray *channels, SsSize size, AVRational pixel_aspect,
                         const SsClipInfo *source)
{
    exr_attr_chromaticities_t chromaticities;
    bool has_long_names = false;
    for (guint i = 0; i < channels->len; i++) {
        has_long_names |= strlen(g_array_index(channels, SsExrChannel, i).name) > 31;
    }
    bool failed =
        exr_set_longname_support(file, has_long_names) ||
        exr_add_part(file, NULL, EXR_STORAGE_SCANLINE, &(int){0}) ||
        exr_initialize_required_attr_simple(file, 0, size.width, size.height, EXR_COMPRESSION_ZIP) ||
        exr_set_pixel_aspect_ratio(file, 0, (float)av_q2d(pixel_aspect)) ||
        (source && chromaticities_of(source, &chromaticities) &&
         exr_attr_set_chromaticities(file, 0, "chromaticities", &chromaticities));
    for (guint i = 0; !failed && i < channels->len; i++) {
        failed = exr_add_channel(file, 0, g_array_index(channels, SsExrChannel, i).name, EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    }
    return !failed && !exr_write_header(file);
}

/* The library has sorted the channels by name. */
static void point_at_rows(exr_coding_channel_info_t *coded, const GArray *channels, ptrdiff_t row)
{
    const SsExrChannel *channel = (const SsExrChannel *)channels->data;
    while (!g_str_equal(channel->name, coded->channel_name)) {
        channel++;
    }
    coded->encode_from_ptr = (const uint8_t *)channel->values + row * channel->row_bytes;
    coded->user_data_type = EXR_PIXEL_FLOAT;
    coded->user_pixel_stride = coded->user_bytes_per_element = sizeof(float);
    coded->user_line_stride = channel->row_bytes;
}

static bool write_rows(exr_context_t file, const GArray *channels, int height)
{
    bool failed = false;
    exr_chunk_info_t chunk = {0};
    for (int row = 0; !failed && row < height; row += chunk.height) {
        exr_encode_pipeline_t encoder = {0};
        if (exr_write_scanline_chunk_info(file, 0, row, &chunk) ||
            exr_encoding_initialize(file, 0, &chunk, &encoder)) {
            return false;
        }
        for (int i = 0; i < encoder.channel_count; i++) {
            point_at_rows(&encoder.channels[i], channels, row);
        }
        failed =
            exr_encoding_choose_default_routines(file, 0, &encoder) || exr_encoding_run(file, 0, &encoder);
        exr_encoding_destroy(file, &encoder);
    }
    return !failed;
}

AVPacket *ss_exr_encode(const GArray *channels, SsSize size, AVRational pixel_aspect,
                        const SsClipInfo *source)
{
    g_autoptr(AVPacket) packet = av_packet_alloc();
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = keep_quiet;
    settings.write_fn = write_at;
    settings.user_data = packet;
    exr_context_t file = NULL;
    const bool is_written = !exr_start_write(&file, "memory", EXR_WRITE_FILE_DIRECTLY, &settings) &&
                            write_header(file, channels, size, pixel_aspect, source) &&
                            write_rows(file, channels, size.height);
    return !exr_finish(&file) && is_written ? g_steal_pointer(&packet) : NULL;
}

void ss_exr_read_primaries(const char *path, SsClipInfo *info)
{
    exr_context_initializer_t settings = EXR_DEFAULT_CONTEXT_INITIALIZER;
    settings.error_handler_fn = keep_quiet;
    exr_context_t file = NULL;
    exr_attr_chromaticities_t found;
    if (!exr_start_read(&file, path, &settings) &&
        !exr_attr_get_chromaticities(file, 0, "chromaticities", &found)) {
        memcpy(info->chromaticities, &found, sizeof found);
        AVCIExy points[4];
        for (ptrdiff_t i = 0; i < 4; i++) {
            points[i] = (AVCIExy){av_d2q((double)info->chromaticities[2 * i], 100000),
                                  av_d2q((double)info->chromaticities[2 * i + 1], 100000)};
        }
        info->colour.primaries = av_csp_primaries_id_from_desc(
            &(AVColorPrimariesDesc){points[3], {points[0], points[1], points[2]}});
    }
    exr_finish(&file);
}
