#include "engine/media/encoding.h"

#include "engine/base/pattern.h"
#include "engine/base/text.h"

typedef struct {
    const char *extension, *muxer;
    enum AVCodecID image_codec, audio_codec;
    const char *codecs[6]; /* the first is the default */
} Container;

static const Container containers[] = {
    {".mp4", "mp4", AV_CODEC_ID_NONE, AV_CODEC_ID_AAC, {"h264", "hevc", "vp9"}},
    {".mov", "mov", AV_CODEC_ID_NONE, AV_CODEC_ID_AAC, {"h264", "hevc", "prores"}},
    {".mkv", "matroska", AV_CODEC_ID_NONE, AV_CODEC_ID_FLAC, {"h264", "hevc", "vp9", "prores", "ffv1"}},
    {".webm", "webm", AV_CODEC_ID_NONE, AV_CODEC_ID_OPUS, {"vp9"}},
    {".y4m", "yuv4mpegpipe", AV_CODEC_ID_NONE, AV_CODEC_ID_NONE, {"raw"}},
    {".png", NULL, AV_CODEC_ID_PNG, AV_CODEC_ID_NONE, {"png"}},
    {".tif", NULL, AV_CODEC_ID_TIFF, AV_CODEC_ID_NONE, {"tiff"}},
    {".tiff", NULL, AV_CODEC_ID_TIFF, AV_CODEC_ID_NONE, {"tiff"}},
    {".exr", NULL, AV_CODEC_ID_EXR, AV_CODEC_ID_NONE, {"exr"}},
};

static const struct {
    const char *name, *encoder, *alias;
} codecs[] = {
    {"h264", "libx264", "avc"},        {"hevc", "libx265", "h265"},  {"vp9", "libvpx-vp9", "vp9"},
    {"prores", "prores_ks", "prores"}, {"ffv1", "ffv1", "lossless"}, {"raw", "wrapped_avframe", "rawvideo"},
};

static const Container *container_for(const char *path)
{
    for (size_t i = 0; i < G_N_ELEMENTS(containers); i++) {
        if (ss_has_extension(path, containers[i].extension)) {
            return &containers[i];
        }
    }
    return NULL;
}

bool ss_encoding_knows(const char *path)
{
    return container_for(path) != NULL;
}

static enum AVPixelFormat image_format(enum AVCodecID codec, const SsColourFormat *source)
{
    static const enum AVPixelFormat formats[3][2] = {{AV_PIX_FMT_RGB24, AV_PIX_FMT_RGBA},
                                                     {AV_PIX_FMT_RGB48BE, AV_PIX_FMT_RGBA64BE},
                                                     {AV_PIX_FMT_RGB48LE, AV_PIX_FMT_RGBA64LE}};
    if (codec == AV_CODEC_ID_EXR) {
        return source->alpha ? AV_PIX_FMT_GBRAPF32 : AV_PIX_FMT_GBRPF32;
    }
    return formats[source->bits <= 8 ? 0 : (codec == AV_CODEC_ID_PNG ? 1 : 2)][source->alpha];
}

static enum AVPixelFormat yuv_format(bool alpha, const char *sampling, int bits)
{
    g_autofree char *name =
        g_strdup_printf(bits > 8 ? "yuv%s%sp%d" : "yuv%s%sp", alpha ? "a" : "", sampling, bits);
    return av_get_pix_fmt(name);
}

static enum AVPixelFormat video_format(const char *codec, const SsColourFormat *source, SsSize size)
{
    const bool deep = source->bits > 8;
    const int exact_bits =
        source->bits <= 10 ? (deep ? 10 : 8) : (source->bits <= 12 && !source->alpha ? 12 : 16);
    const char *own_sampling = source->halved_y ? "420" : (source->halved_x ? "422" : "444");
    if (g_str_equal(codec, "prores")) {
        return yuv_format(source->alpha, source->alpha || !source->halved_x ? "444" : "422", 10);
    }
    if (g_str_equal(codec, "ffv1") && source->rgb) {
        return deep ? (source->alpha ? AV_PIX_FMT_GBRAP16 : AV_PIX_FMT_GBRP16)
                    : (source->alpha ? AV_PIX_FMT_RGB32 : AV_PIX_FMT_0RGB32);
    }
    if (g_str_equal(codec, "ffv1") || g_str_equal(codec, "raw")) {
        return yuv_format(source->alpha && g_str_equal(codec, "ffv1"), own_sampling, exact_bits);
    }
    /* Players expect 4:2:0, which H.264 and HEVC have only for even sizes. */
    const bool is_odd = (size.width | size.height) & 1 && !g_str_equal(codec, "vp9");
    return yuv_format(source->alpha && !deep && g_str_equal(codec, "vp9"), is_odd ? "444" : "420",
                      deep ? 10 : 8);
}

static SsColourFormat output_colour(const SsEncoding *encoding, const SsColourFormat *source)
{
    SsColourFormat colour = *source;
    if (av_pix_fmt_desc_get(encoding->pixel_format)->flags & AV_PIX_FMT_FLAG_RGB) {
        colour.matrix = AVCOL_SPC_RGB;
        colour.range = AVCOL_RANGE_JPEG;
    } else if (g_strcmp0(encoding->muxer, "yuv4mpegpipe") == 0 && source->rgb) {
        /* This format has no tag for the matrix, and its readers assume BT.601. */
        colour.matrix = AVCOL_SPC_UNSPECIFIED;
        colour.range = AVCOL_RANGE_MPEG;
    } else if (source->rgb) {
        colour.matrix = source->primaries == AVCOL_PRI_BT2020 ? AVCOL_SPC_BT2020_NCL : AVCOL_SPC_BT709;
        colour.range = AVCOL_RANGE_MPEG;
        colour.primaries = source->primaries == AVCOL_PRI_UNSPECIFIED ? AVCOL_PRI_BT709 : source->primaries;
        colour.transfer =
            source->transfer == AVCOL_TRC_UNSPECIFIED ? AVCOL_TRC_IEC61966_2_1 : source->transfer;
        colour.chroma_location = AVCHROMA_LOC_CENTER;
    } else if (g_strcmp0(encoding->encoder, "prores_ks") == 0) {
        colour.range = AVCOL_RANGE_MPEG; /* the only one that ProRes has */
    }
    return colour;
}

bool ss_encoding_is_lossy(const SsEncoding *encoding)
{
    return encoding->encoder && g_str_has_prefix(encoding->encoder, "lib");
}

void ss_encoding_state_matrix(SsEncoding *encoding)
{
    if (encoding->colour.matrix == AVCOL_SPC_UNSPECIFIED && g_strcmp0(encoding->muxer, "yuv4mpegpipe") != 0) {
        encoding->colour.matrix = AVCOL_SPC_SMPTE170M;
        encoding->colour.range =
            encoding->colour.range == AVCOL_RANGE_UNSPECIFIED ? AVCOL_RANGE_MPEG : encoding->colour.range;
    }
}

static const char *canonical_codec(const char *name, const char **encoder)
{
    for (size_t i = 0; i < G_N_ELEMENTS(codecs); i++) {
        if (!g_ascii_strcasecmp(name, codecs[i].name) || g_str_equal(name, codecs[i].encoder) ||
            g_str_equal(name, codecs[i].alias)) {
            *encoder = codecs[i].encoder;
            return codecs[i].name;
        }
    }
    return name;
}

bool ss_encoding_choose(SsEncoding *encoding, const char *path, const char *codec, int quality,
                        const SsColourFormat *source, SsSize size, GError **error)
{
    const Container *container = container_for(path);
    if (!container) {
        return ss_fail_usage(error,
                             _("The type of “%s” is unknown; end its name in .mp4, .mov, .mkv, .webm or "
                               ".y4m, or give a pattern of .png, .tif or .exr."),
                             path);
    }
    *encoding = (SsEncoding){.muxer = container->muxer,
                             .image_codec = container->image_codec,
                             .audio_codec = container->audio_codec,
                             .quality = quality < 0 ? SS_DEFAULT_QUALITY : quality};
    if (!codec) { /* Few players take 10-bit H.264. */
        codec =
            source->bits > 8 && g_strv_contains(container->codecs, "hevc") ? "hevc" : container->codecs[0];
    }
    codec = canonical_codec(codec, &encoding->encoder);
    if (!g_strv_contains(container->codecs, codec)) {
        g_autofree char *choices = ss_join_choices(container->codecs);
        return ss_fail_usage(error, _("“%s” cannot hold the codec “%s”; choose %s."), path, codec, choices);
    }
    if (container->muxer && !avcodec_find_encoder_by_name(encoding->encoder)) {
        return ss_fail(error,
                       _("The installed FFmpeg has no %s encoder for “%s”; choose another with --codec."),
                       encoding->encoder, path);
    }
    if (g_str_equal(codec, "prores") && g_strcmp0(container->muxer, "mov") == 0) {
        encoding->audio_codec = AV_CODEC_ID_PCM_S24LE;
    }
    encoding->pixel_format =
        container->muxer ? video_format(codec, source, size) : image_format(container->image_codec, source);
    encoding->colour = output_colour(encoding, source);
    return true;
}

static void append_scaled(GString *text, const char *name, AVRational x, AVRational y, int scale)
{
    g_string_append_printf(text, "%s(%ld,%ld)", name, lround(av_q2d(x) * scale), lround(av_q2d(y) * scale));
}

static char *hevc_parameters(const SsBrightness *brightness, bool is_large)
{
    const AVMasteringDisplayMetadata *display = &brightness->display;
    GString *text =
        g_string_new(is_large ? "log-level=none:rc-lookahead=5:bframes=3:frame-threads=1" : "log-level=none");
    if (display->has_primaries && display->has_luminance) {
        g_string_append(text, ":master-display=");
        SS_EACH_CHANNEL (i) {
            const AVRational *primary = display->display_primaries[(i + 1) % 3];
            append_scaled(text, (const char *[]){"G", "B", "R"}[i], primary[0], primary[1], 50000);
        }
        append_scaled(text, "WP", display->white_point[0], display->white_point[1], 50000);
        append_scaled(text, "L", display->max_luminance, display->min_luminance, 10000);
    }
    if (brightness->content.MaxCLL) {
        g_string_append_printf(text, ":max-cll=%u,%u", brightness->content.MaxCLL,
                               brightness->content.MaxFALL);
    }
    return g_string_free(text, FALSE);
}

AVDictionary *ss_encoding_options(const SsEncoding *encoding, const SsBrightness *brightness, SsSize size)
{
    /* The encoders' usual look ahead would take gigabytes. */
    const bool is_large = size.width * size.height > SS_LARGE_PICTURE;
    AVDictionary *options = NULL;
    const int loss = 100 - encoding->quality;
    /* Quality 80 is a rate factor of 14, 50 is 23, and 100 is 8. */
    const int rate_factor = 8 + loss * 3 / 10;
    if (g_str_equal(encoding->encoder, "libx264")) {
        av_dict_set_int(&options, "crf", rate_factor, 0);
        av_dict_set(&options, "preset", "faster", 0);
        /* Without cpu-independent, its rate control rounds in each instruction set's own way. */
        av_dict_set(&options, "x264-params",
                    is_large ? "cpu-independent=1:sync-lookahead=0:rc-lookahead=4:bframes=2"
                             : "cpu-independent=1:sync-lookahead=0",
                    0);
    } else if (g_str_equal(encoding->encoder, "libx265")) {
        av_dict_set_int(&options, "crf", rate_factor, 0);
        av_dict_set(&options, "preset", "faster", 0);
        g_autofree char *parameters = hevc_parameters(brightness, is_large);
        av_dict_set(&options, "x265-params", parameters, 0);
    } else if (g_str_equal(encoding->encoder, "libvpx-vp9")) {
        av_dict_set_int(&options, "crf", 4 + loss / 2, 0);
        av_dict_set(&options, "b", "0", 0);
        av_dict_set(&options, "cpu-used", "4", 0);
        av_dict_set(&options, "row-mt", "1", 0);
        av_dict_set(&options, "lag-in-frames", is_large ? "4" : NULL, 0);
    } else if (g_strcmp0(encoding->encoder, "prores_ks") == 0) {
        const char *const profiles[] = {"proxy", "lt", "standard", "hq", "hq"};
        av_dict_set(&options, "profile",
                    av_pix_fmt_desc_get(encoding->pixel_format)->log2_chroma_w
                        ? profiles[encoding->quality / 25]
                        : "4444",
                    0);
    } else if (g_str_equal(encoding->encoder, "ffv1")) {
        av_dict_set(&options, "g", "1", 0);
    } else if (strstr(encoding->encoder, "_nvenc") || strstr(encoding->encoder, "_vaapi")) {
        av_dict_set_int(&options, "qp", rate_factor + 2, 0);
    }
    if (encoding->bit_rate > 0) {
        av_dict_set(&options, "crf", NULL, 0);
        av_dict_set(&options, "qp", NULL, 0);
        av_dict_set_int(&options, "b", encoding->bit_rate, 0);
        av_dict_set_int(&options, "maxrate", encoding->bit_rate, 0);
        av_dict_set_int(&options, "bufsize", MIN(encoding->bit_reserve, INT_MAX), 0);
    }
    return options;
}

AVFrame *ss_encoding_blank_frame(const SsEncoding *encoding, SsSize size)
{
    g_autoptr(AVFrame) frame = av_frame_alloc();
    frame->format = encoding->pixel_format;
    frame->width = size.width;
    frame->height = size.height;
    frame->colorspace = encoding->colour.matrix;
    frame->color_range = encoding->colour.range;
    /* In a PNG these would become a gamma chunk, which changes how some viewers show it. */
    if (encoding->muxer) {
        frame->color_primaries = encoding->colour.primaries;
        frame->color_trc = encoding->colour.transfer;
        frame->chroma_location = encoding->colour.chroma_location;
    }
    return av_frame_get_buffer(frame, 0) >= 0 ? g_steal_pointer(&frame) : NULL;
}

AVFrame *ss_encoding_make_frame(const SsEncoding *encoding, const SsFrame *picture,
                                const SsImage *light_table)
{
    g_autoptr(AVFrame) frame = ss_encoding_blank_frame(encoding, ss_frame_format(picture)->size);
    return frame && ss_frame_to_av(picture, light_table, frame) ? g_steal_pointer(&frame) : NULL;
}
