/*
 * These are the helpers that all our users of FFmpeg's libraries share: clean-up functions, limits, and the
 * safe opening of files and codecs.
 */
#pragma once

#include "engine/base/error.h"

#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/pixdesc.h>

static inline void ss_av_frame_free(AVFrame *frame)
{
    av_frame_free(&frame);
}
static inline void ss_av_packet_free(AVPacket *packet)
{
    av_packet_free(&packet);
}
static inline void ss_av_codec_free(AVCodecContext *codec)
{
    avcodec_free_context(&codec);
}
static inline void ss_av_input_close(AVFormatContext *input)
{
    avformat_close_input(&input);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(AVFrame, ss_av_frame_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AVPacket, ss_av_packet_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AVCodecContext, ss_av_codec_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(AVFormatContext, ss_av_input_close)

#define SS_LARGEST_SIDE 16384
#define SS_MOST_PIXELS (1 << 27)
#define SS_MOST_FRAMES 1000000

/* HDR10's static metadata. All zero if there is none. */
typedef struct {
    AVMasteringDisplayMetadata display;
    AVContentLightMetadata content;
} SsBrightness;

/* NULL if the stream has none. `size` may be NULL. */
const void *ss_av_side_data(const AVStream *stream, enum AVPacketSideDataType type, size_t *size);
void ss_av_add_side_data(AVStream *stream, enum AVPacketSideDataType type, const void *data, size_t size);

/* We say what went wrong ourselves. */
void ss_av_silence(void);
/* Opens one local file, in a format that cannot name other files or addresses. */
AVFormatContext *ss_av_open_input(const char *path, GError **error);
/* The track that we work on, or NULL. */
AVStream *ss_av_find_video(const AVFormatContext *input);
/* NULL if there is no decoder for it. */
AVCodecContext *ss_av_open_decoder(const AVStream *stream, int threads);

typedef void (*SsPacketHook)(AVPacket *packet, void *user);
/* Encodes a frame, or flushes with NULL, and muxes what comes out. `adjust` may be NULL; it sees
 * each packet in the encoder's time base. Returns FFmpeg's status. */
int ss_av_encode(AVFormatContext *output, AVStream *stream, AVCodecContext *encoder, const AVFrame *frame,
                 SsPacketHook adjust, void *user);
