#include "engine/media/video_decoder.h"

#define MOST_BAD_FRAMES_IN_A_ROW 32

void ss_video_decoder_close(SsVideoDecoder *decoder)
{
    avcodec_free_context(&decoder->codec);
    avformat_close_input(&decoder->input);
}

bool ss_video_decoder_restart(SsVideoDecoder *decoder, GError **error)
{
    ss_video_decoder_close(decoder);
    decoder->clock = (SsClockReader){0};
    decoder->input = ss_av_open_input(decoder->path, error);
    if (!decoder->input) {
        return false;
    }
    decoder->stream = ss_av_find_video(decoder->input);
    if (!decoder->stream) {
        return ss_fail(error, _("“%s” has no video track; choose a video file."), decoder->path);
    }
    decoder->codec = ss_av_open_decoder(decoder->stream, decoder->threads);
    if (!decoder->codec) {
        return ss_fail(error,
                       _("The %s video in “%s” cannot be decoded; convert it to H.264 or ProRes first."),
                       avcodec_get_name(decoder->stream->codecpar->codec_id), decoder->path);
    }
    return true;
}

AVFrame *ss_video_decoder_next(SsVideoDecoder *decoder)
{
    g_autoptr(AVFrame) frame = av_frame_alloc();
    g_autoptr(AVPacket) packet = av_packet_alloc();
    bool draining = false;
    for (int status, failures = 0; (status = avcodec_receive_frame(decoder->codec, frame)) < 0;) {
        /* Good frames can wait behind a bad one, and the decoder takes no packet until they are out. */
        if (status != AVERROR_EOF && status != AVERROR(EAGAIN) && failures++ < MOST_BAD_FRAMES_IN_A_ROW) {
            continue;
        }
        if (status == AVERROR_EOF || draining) {
            return NULL;
        }
        if (av_read_frame(decoder->input, packet) < 0) {
            avcodec_send_packet(decoder->codec, NULL);
            draining = true;
        } else if (packet->stream_index == decoder->stream->index && packet->size > 0) {
            ss_clock_mend_video(decoder->breaks, &decoder->clock, decoder->stream, packet);
            avcodec_send_packet(decoder->codec, packet);
        }
        av_packet_unref(packet);
    }
    return g_steal_pointer(&frame);
}
