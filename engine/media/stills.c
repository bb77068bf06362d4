#include "engine/media/stills.h"

#include "engine/base/pattern.h"
#include "engine/media/image_tags.h"

#include <libavutil/opt.h>

static const struct {
    const char *extension;
    enum AVCodecID codec;
} image_types[] = {
    {".png", AV_CODEC_ID_PNG},  {".jpg", AV_CODEC_ID_MJPEG}, {".jpeg", AV_CODEC_ID_MJPEG},
    {".tif", AV_CODEC_ID_TIFF}, {".tiff", AV_CODEC_ID_TIFF}, {".exr", AV_CODEC_ID_EXR},
    {".bmp", AV_CODEC_ID_BMP},  {".dpx", AV_CODEC_ID_DPX},   {".webp", AV_CODEC_ID_WEBP},
    {".ppm", AV_CODEC_ID_PPM},  {".pgm", AV_CODEC_ID_PGM},   {".tga", AV_CODEC_ID_TARGA},
};

static enum AVCodecID codec_by_name(const char *path)
{
    for (size_t i = 0; i < G_N_ELEMENTS(image_types); i++) {
        if (ss_has_extension(path, image_types[i].extension)) {
            return image_types[i].codec;
        }
    }
    return AV_CODEC_ID_NONE;
}

bool ss_is_image_name(const char *path)
{
    return codec_by_name(path) != AV_CODEC_ID_NONE;
}

/* Runs of digits compare as numbers, and letters without their case. */
static int compare_naturally(const void *first, const void *second)
{
    const char *a = *(const char *const *)first;
    const char *b = *(const char *const *)second;
    while (*a && *b) {
        if (g_ascii_isdigit(*a) && g_ascii_isdigit(*b)) {
            const guint64 numbers[2] = {g_ascii_strtoull(a, (char **)&a, 10),
                                        g_ascii_strtoull(b, (char **)&b, 10)};
            if (numbers[0] != numbers[1]) {
                return numbers[0] < numbers[1] ? -1 : 1;
            }
        } else if (g_ascii_tolower(*a++) != g_ascii_tolower(*b++)) {
            return g_ascii_tolower(a[-1]) - g_ascii_tolower(b[-1]);
        }
    }
    return *a || *b ? *a - *b : strcmp(*(const char *const *)first, *(const char *const *)second);
}

/* What the names of one sequence have in common: everything but their digits. */
static char *sequence_of(const char *name)
{
    GString *shape = g_string_new(NULL);
    for (; *name; name++) {
        if (!g_ascii_isdigit(*name)) {
            g_string_append_c(shape, g_ascii_tolower(*name));
        } else if (!g_ascii_isdigit(name[1])) {
            g_string_append_c(shape, '/');
        }
    }
    return g_string_free(shape, FALSE);
}

/* Of equally long sequences, the one whose name sorts first: "color" before "depth". */
static GPtrArray *longest_sequence(GHashTable *sequences)
{
    GPtrArray *longest = NULL;
    const char *longest_shape = NULL;
    GHashTableIter each;
    g_hash_table_iter_init(&each, sequences);
    for (void *shape, *value; g_hash_table_iter_next(&each, &shape, &value);) {
        GPtrArray *files = value;
        if (!longest || files->len > longest->len ||
            (files->len == longest->len && strcmp(shape, longest_shape) < 0)) {
            longest = files;
            longest_shape = shape;
        }
    }
    return longest ? g_ptr_array_ref(longest) : NULL;
}

static GPtrArray *list_folder(const char *folder, const SsPattern *pattern,
                              bool (*is_wanted)(const char *name))
{
    g_autoptr(GHashTable) sequences =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_ptr_array_unref);
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        if (!is_wanted(name) || (pattern ? !ss_pattern_matches_name(pattern, name) : name[0] == '.')) {
            continue;
        }
        g_autofree char *shape = sequence_of(name);
        if (!g_hash_table_contains(sequences, shape)) {
            g_hash_table_insert(sequences, g_strdup(shape), g_ptr_array_new_with_free_func(g_free));
        }
        g_ptr_array_add(g_hash_table_lookup(sequences, shape), g_build_filename(folder, name, NULL));
    }
    return longest_sequence(sequences);
}

GPtrArray *ss_sequence_files(const char *path, bool (*is_wanted)(const char *name))
{
    if (g_file_test(path, G_FILE_TEST_IS_REGULAR)) {
        GPtrArray *single = g_ptr_array_new_with_free_func(g_free);
        g_ptr_array_add(single, g_strdup(path));
        return single;
    }
    g_autoptr(SsPattern) pattern = ss_pattern_of_input(path);
    g_autofree char *folder = pattern ? g_path_get_dirname(path) : g_strdup(path);
    GPtrArray *files = list_folder(folder, pattern, is_wanted);
    if (files) {
        g_ptr_array_sort(files, compare_naturally);
    }
    return files;
}

GPtrArray *ss_stills_list(const char *path, GError **error)
{
    GPtrArray *files = ss_sequence_files(path, ss_is_image_name);
    if (files && files->len > SS_MOST_FRAMES) {
        ss_fail(error, _("“%s” has more than %d frames; split it into parts."), path, SS_MOST_FRAMES);
        g_clear_pointer(&files, g_ptr_array_unref);
    } else if (!files && !g_file_test(path, G_FILE_TEST_IS_DIR)) {
        ss_fail(error, _("No image matches “%s”; check the folder and the number of digits."), path);
    } else if (!files) {
        ss_fail(error,
                _("The folder “%s” holds no images; choose a video or a folder of numbered PNG, JPEG, TIFF "
                  "or EXR files."),
                path);
    }
    return files;
}

/* PNG and JPEG files often carry each other's extension. */
static enum AVCodecID codec_by_content(const char *path, const char *bytes, gsize size)
{
    if (size > 4 && memcmp(bytes, "\x89PNG", 4) == 0) {
        return AV_CODEC_ID_PNG;
    }
    return size > 4 && memcmp(bytes, "\xff\xd8\xff", 3) == 0 ? AV_CODEC_ID_MJPEG : codec_by_name(path);
}

static AVFrame *decode_image(enum AVCodecID id, const char *bytes, gsize size)
{
    const AVCodec *codec = avcodec_find_decoder(id);
    g_autoptr(AVCodecContext) decoder = avcodec_alloc_context3(codec);
    g_autoptr(AVPacket) packet = av_packet_alloc();
    g_autoptr(AVFrame) frame = av_frame_alloc();
    /* A cut-off JPEG would pass as grey. TIFF would stop at any tag it does not know. */
    decoder->err_recognition = id == AV_CODEC_ID_MJPEG ? AV_EF_EXPLODE : 0;
    decoder->max_pixels = SS_MOST_PIXELS;
    if (!codec || size == 0 || size > INT_MAX / 2 || av_new_packet(packet, (int)size) < 0) {
        return NULL;
    }
    memcpy(packet->data, bytes, size);
    const bool decoded = avcodec_open2(decoder, codec, NULL) >= 0 &&
                         avcodec_send_packet(decoder, packet) >= 0 &&
                         avcodec_receive_frame(decoder, frame) >= 0;
    return decoded ? g_steal_pointer(&frame) : NULL;
}

AVFrame *ss_still_read(const char *path, GError **error)
{
    ss_av_silence();
    g_autoptr(GMappedFile) file =
        g_file_test(path, G_FILE_TEST_IS_REGULAR) ? g_mapped_file_new(path, FALSE, NULL) : NULL;
    if (!file) {
        ss_fail(error, _("“%s” cannot be opened; check that it is still there and that you may read it."),
                path);
        return NULL;
    }
    const char *bytes = g_mapped_file_get_contents(file);
    const gsize size = g_mapped_file_get_length(file);
    AVFrame *frame = decode_image(codec_by_content(path, bytes, size), bytes, size);
    if (!frame) {
        ss_fail(error,
                _("“%s” is damaged, cut off, not an image, or has more than %d million pixels; replace it or "
                  "move it out of the sequence."),
                path, SS_MOST_PIXELS / 1000000);
        return NULL;
    }
    ss_image_tags_apply((const guint8 *)bytes, size, frame);
    return frame;
}

AVPacket *ss_still_encode(enum AVCodecID codec, const AVFrame *frame, const SsColourFormat *colour)
{
    g_autoptr(AVCodecContext) encoder = avcodec_alloc_context3(avcodec_find_encoder(codec));
    g_autoptr(AVPacket) packet = av_packet_alloc();
    encoder->width = frame->width;
    encoder->height = frame->height;
    encoder->pix_fmt = frame->format;
    encoder->time_base = (AVRational){1, 1};
    encoder->sample_aspect_ratio = frame->sample_aspect_ratio;
    encoder->compression_level = 1;
    /* Each codec knows one of these, and refuses the others. */
    av_opt_set(encoder, "pred", "up", AV_OPT_SEARCH_CHILDREN);
    av_opt_set(encoder, "compression_algo", "deflate", AV_OPT_SEARCH_CHILDREN);
    const bool encoded = avcodec_open2(encoder, NULL, NULL) >= 0 && avcodec_send_frame(encoder, frame) >= 0 &&
                         avcodec_send_frame(encoder, NULL) >= 0 &&
                         avcodec_receive_packet(encoder, packet) >= 0 &&
                         av_packet_make_writable(packet) >= 0 && ss_image_tags_add(packet, codec, colour);
    return encoded ? g_steal_pointer(&packet) : NULL;
}
