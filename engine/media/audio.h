/*
 * This module carries a clip's sound into an export. A whole clip's tracks are copied if the container
 * takes them; otherwise they are cut to the sample and encoded again.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/media/clock.h"

typedef struct SsAudio SsAudio;

typedef struct {
    double start, end; /* seconds on the source's timeline */
    bool whole;
    const GArray *clock_breaks; /* SsClockBreak */
} SsAudioSpan;

/* Adds a stream to `output` for each track, so call it before the header is written. The job, which may
 * be NULL, hears of a track that can be neither copied nor decoded, and is left out. */
SsAudio *ss_audio_open(const char *source, AVFormatContext *output, enum AVCodecID fallback, SsAudioSpan span,
                       const SsJob *job, GError **error);
void ss_audio_free(SsAudio *audio);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsAudio, ss_audio_free)

/* These return FFmpeg's status. `seconds` is on the source's timeline. */
int ss_audio_write_until(SsAudio *audio, double seconds);
int ss_audio_finish(SsAudio *audio);
