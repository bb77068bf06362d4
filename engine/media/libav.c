#include "engine/media/libav.h"

#include <glib/gi18n.h>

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
    if (status < 0 || avformat_find_stream_info(input, NULL) < 0) {
        ss_fail(error,
                _("“%s” is not a video, or is cut off before its index; choose a whole video file or a "
                  "folder of images."),
                path);
        return NULL;
    }
    return g_steal_pointer(&input);
}

AVCodecContext *ss_av_open_decoder(const AVStream *stream, int threads)
{
    const AVCodec *codec = avcodec_find_decoder(stream->codecpar->codec_id);
    g_autoptr(AVCodecContext) decoder = codec ? avcodec_alloc_context3(codec) : NULL;
    if (!decoder || avcodec_parameters_to_context(decoder, stream->codecpar) < 0) {
        return NULL;
    }
    decoder->pkt_timebase = stream->time_base;
    decoder->thread_count = threads;
    decoder->max_pixels = (int64_t)SS_LARGEST_SIDE * SS_LARGEST_SIDE;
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
