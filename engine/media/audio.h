/*
 * This module carries a clip's sound into an export. A whole clip's tracks are copied if the container
 * takes them; otherwise they are cut to the sample and encoded again.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/media/clock.h"
#include "engine/media/span.h"

typedef struct SsAudio SsAudio;

/* Adds a stream to `output` for each track, so call it before the header is written. The job, which may
 * be NULL, hears of a track that can be neither copied nor decoded, and is left out. */
SsAudio *ss_audio_open(const char *source, AVFormatContext *output, enum AVCodecID fallback, SsSpan span,
                       const SsJob *job, GError **error);
void ss_audio_free(SsAudio *audio);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsAudio, ss_audio_free)

/* These return FFmpeg's status. `seconds` is on the source's timeline. */
int ss_audio_write_until(SsAudio *audio, double seconds);
int ss_audio_finish(SsAudio *audio);
