/*
 * A speaker plays a clip's sound in step with its picture. The picture leads: each frame that is shown queues
 * the sound a little beyond its own end, so the sound stops when the picture waits. Without an audio device
 * it does nothing, and says nothing.
 */
#pragma once

#include "engine/media/sound.h"

/* Starts zeroed. */
typedef struct {
    guint32 device;
    bool has_tried, is_muted;
    gint64 queued_until; /* in samples */
    GByteArray *queue;   /* samples that the device has yet to take; under its lock */
} SsSpeaker;

/* A frame that lasts between these seconds of the sound has just been shown. `sound` may be NULL. */
void ss_speaker_follow(SsSpeaker *speaker, const SsSound *sound, double from, double to);
void ss_speaker_stop(SsSpeaker *speaker);
void ss_speaker_close(SsSpeaker *speaker);
