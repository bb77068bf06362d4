/*
 * A video decoder gives the frames of a file's video track in order. The video reader builds random access
 * on it.
 */
#pragma once

#include "engine/media/clock.h"

typedef struct {
    char *path;
    int threads;
    AVFormatContext *input;
    AVStream *stream;
    AVCodecContext *codec;
    const GArray *breaks; /* SsClockBreak; the index finds them */
    SsClockReader clock;
} SsVideoDecoder;

/* Opens the file at its start, whether it was open or not. */
bool ss_video_decoder_restart(SsVideoDecoder *decoder, GError **error);
/* NULL at the end of the file. Packets that the codec refuses are passed over. */
AVFrame *ss_video_decoder_next(SsVideoDecoder *decoder);
void ss_video_decoder_close(SsVideoDecoder *decoder);
