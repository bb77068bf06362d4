/*
 * A sound is a clip's first audio track, decoded for listening: stereo, at one rate, and with the first frame
 * at time 0. It lives in a nameless file, so a long clip takes no memory. One thread may decode it while
 * others read what is there so far.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/media/time_map.h"

#define SS_SOUND_RATE 48000

typedef struct SsSound SsSound;
typedef struct {
    gint16 left, right;
} SsSoundSample;

/* Silent until it is decoded. NULL if the clip has no sound, or the map mutes it. The map may be NULL. */
SsSound *ss_sound_new(const SsClipInfo *clip, const SsTimeMap *time);
SsSound *ss_sound_ref(SsSound *sound);
void ss_sound_unref(SsSound *sound);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsSound, ss_sound_unref)

bool ss_sound_decode(SsSound *sound, const SsJob *job, GError **error);

void ss_sound_read(const SsSound *sound, gint64 first, SsSoundSample *samples, size_t count);
/* The loudest sample between two times, from 0 to 1. */
float ss_sound_peak(const SsSound *sound, double from_seconds, double to_seconds);
