/*
 * The playback cache holds finished frames under a byte budget, so that the editor can play them at full
 * speed.
 */
#pragma once

#include "engine/preview/shown_frame.h"

typedef struct {
    size_t budget;
    guint64 key; /* of what the frames show */
    GHashTable *frames;
    size_t bytes;
} SsPlaybackCache;

/* The way that playback takes: round the range, from the playhead, by a step. */
typedef struct {
    SsWindow range;
    int playhead, step;
} SsCourse;

int ss_course_frame(SsCourse course, int steps);

void ss_playback_cache_clear(SsPlaybackCache *cache);

/* Drops all frames unless they show this. */
void ss_playback_cache_use_for(SsPlaybackCache *cache, guint64 key);

/* NULL if it is not there. */
SsShownFrame *ss_playback_cache_get(const SsPlaybackCache *cache, int index);

/* Makes room by dropping what the course reaches last. */
void ss_playback_cache_put(SsPlaybackCache *cache, SsShownFrame *frame, SsCourse course);

/* The first frame on the course that is missing and would fit, or -1. */
int ss_playback_cache_next_missing(const SsPlaybackCache *cache, SsCourse course);
