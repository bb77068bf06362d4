/*
 * This module carries a clip's sound into an export. A whole clip's tracks are copied if the container
 * takes them; otherwise they are cut to the sample and encoded again.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/media/clock.h"
#include "engine/media/span.h"

typedef struct SsAudio SsAudio;

/* A second, for each channel. */
#define SS_SMALL_SOUND_BITS 64000

typedef struct {
    enum AVCodecID codec; /* for what cannot be copied */
    bool is_small;        /* nothing is copied, and all gets that rate */
} SsAudioCoding;

/* In all its tracks. */
int ss_audio_count_channels(const char *source);
/* Adds a stream to `output` for each track, so call it before the header is written. The job, which may
 * be NULL, hears of a track that can be neither copied nor decoded, and is left out. */
SsAudio *ss_audio_open(const char *source, AVFormatContext *output, SsAudioCoding coding, SsSpan span,
                       const SsJob *job, GError **error);
void ss_audio_free(SsAudio *audio);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsAudio, ss_audio_free)

/* These return FFmpeg's status. `seconds` is on the source's timeline. */
int ss_audio_write_until(SsAudio *audio, double seconds);
int ss_audio_finish(SsAudio *audio);
