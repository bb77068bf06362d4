#include "engine/media/libav.h"

#define SELF_CONTAINED_FORMATS \
    "mov,matroska,avi,mpegts,mpeg,mpegvideo,yuv4mpegpipe,flv,asf,ogg,mxf,dv,ivf,nut,gif,apng,h264,hevc,m4v," \
    "obu,mjpeg"

void ss_av_silence(void)
{
    static gsize done;
    if (g_once_init_enter(&done)) {
        av_log_set_level(AV_LOG_QUIET);
        g_once_init_leave(&done, 1);
    }
}

#define HAS_CODED_SIDE_DATA (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 0))

const void *ss_av_side_data(const AVStream *stream, enum AVPacketSideDataType type, size_t *size)
{
#if HAS_CODED_SIDE_DATA
    const AVPacketSideData *side = av_packet_side_data_get(stream->codecpar->coded_side_data,
                                                           stream->codecpar->nb_coded_side_data, type);
    if (side && size) {
        *size = side->size;
    }
    return side ? side->data : NULL;
#else
    return av_stream_get_side_data(stream, type, size);
#endif
}

void ss_av_add_side_data(AVStream *stream, enum AVPacketSideDataType type, const void *data, size_t size)
{
#if HAS_CODED_SIDE_DATA
    const AVPacketSideData *side = av_packet_side_data_new(
        &stream->codecpar->coded_side_data, &stream->codecpar->nb_coded_side_data, type, size, 0);
    uint8_t *room = side ? side->data : NULL;
#else
    uint8_t *room = av_stream_new_side_data(stream, type, size);
#endif
    if (room) {
        memcpy(room, data, size);
    }
}

static bool check_sizes(const AVFormatContext *input, const char *path, GError **error)
{
    for (unsigned i = 0; i < input->nb_streams; i++) {
        const AVCodecParameters *video = input->streams[i]->codecpar;
        if (MAX(video->width, video->height) > SS_LARGEST_SIDE ||
            (int64_t)video->width * video->height > SS_MOST_PIXELS) {
            return ss_fail(error,
                           _("“%s” is %d×%d pixels; the limits are %d a side and %d million in all, so scale "
                             "it down first."),
                           path, video->width, video->height, SS_LARGEST_SIDE, SS_MOST_PIXELS / 1000000);
        }
    }
    return true;
}

/* This decodes a little, so it gets the decoders' limit. */
static int find_stream_info(AVFormatContext *input)
{
    const unsigned count = input->nb_streams;
    g_autofree AVDictionary **options = g_new0(AVDictionary *, count + 1);
    for (unsigned i = 0; i < count; i++) {
        av_dict_set_int(&options[i], "max_pixels", SS_MOST_PIXELS, 0);
    }
    const int status = avformat_find_stream_info(input, count ? options : NULL);
    for (unsigned i = 0; i < count; i++) {
        av_dict_free(&options[i]);
    }
    return status;
}

AVFormatContext *ss_av_open_input(const char *path, GError **error)
{
    ss_av_silence();
    g_autofree char *address = g_strconcat("file:", path, NULL);
    AVDictionary *options = NULL;
    av_dict_set(&options, "protocol_whitelist", "file", 0);
    av_dict_set(&options, "format_whitelist", SELF_CONTAINED_FORMATS, 0);
    g_autoptr(AVFormatContext) input = NULL;
    const int status = avformat_open_input(&input, address, NULL, &options);
    av_dict_free(&options);
    if (status == AVERROR(EACCES)) {
        ss_fail(error, _("There is no permission to read “%s”; change that or use a copy."), path);
        return NULL;
    }
    if (status >= 0 && !check_sizes(input, path, error)) {
        return NULL;
    }
    if (status < 0 || find_stream_info(input) < 0) {
        ss_fail(error,
                _("“%s” is not a video, or is cut off before its index; choose a whole video file or a "
                  "folder of images."),
                path);
        return NULL;
    }
    return check_sizes(input, path, error) ? g_steal_pointer(&input) : NULL;
}

AVCodecContext *ss_av_open_decoder(const AVStream *stream, int threads)
{
    /* Only libvpx reads WebM's alpha. */
    const AVDictionaryEntry *alpha = av_dict_get(stream->metadata, "alpha_mode", NULL, 0);
    const bool is_vp9 = stream->codecpar->codec_id == AV_CODEC_ID_VP9;
    const bool needs_libvpx =
        alpha && *alpha->value == '1' && (is_vp9 || stream->codecpar->codec_id == AV_CODEC_ID_VP8);
    const AVCodec *codec =
        needs_libvpx ? avcodec_find_decoder_by_name(is_vp9 ? "libvpx-vp9" : "libvpx") : NULL;
    codec = codec ? codec : avcodec_find_decoder(stream->codecpar->codec_id);
    g_autoptr(AVCodecContext) decoder = codec ? avcodec_alloc_context3(codec) : NULL;
    if (!decoder || avcodec_parameters_to_context(decoder, stream->codecpar) < 0) {
        return NULL;
    }
    decoder->pkt_timebase = stream->time_base;
    decoder->thread_count = threads;
    decoder->max_pixels = SS_MOST_PIXELS;
    return avcodec_open2(decoder, codec, NULL) < 0 ? NULL : g_steal_pointer(&decoder);
}

int ss_av_encode(AVFormatContext *output, AVStream *stream, AVCodecContext *encoder, const AVFrame *frame,
                 SsPacketHook adjust, void *user)
{
    g_autoptr(AVPacket) packet = av_packet_alloc();
    int status = avcodec_send_frame(encoder, frame);
    while (status >= 0) {
        status = avcodec_receive_packet(encoder, packet);
        if (status < 0) {
            return status == AVERROR(EAGAIN) || status == AVERROR_EOF ? 0 : status;
        }
        if (adjust) {
            adjust(packet, user);
        }
        packet->stream_index = stream->index;
        av_packet_rescale_ts(packet, encoder->time_base, stream->time_base);
        status = av_interleaved_write_frame(output, packet);
    }
    return status;
}

AVStream *ss_av_find_video(const AVFormatContext *input)
{
    for (unsigned i = 0; i < input->nb_streams; i++) {
        AVStream *stream = input->streams[i];
        if (stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO &&
            !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC)) {
            return stream;
        }
    }
    return NULL;
}
