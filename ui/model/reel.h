/* Finished frames for playback, under a byte budget. */
#pragma once

#include "engine/scene/shown_frame.h"

typedef struct {
    size_t budget;
    guint64 key; /* of what the frames show */
    GHashTable *frames;
    size_t bytes;
} SsReel;

/* The way that playback takes: round the range, from the playhead, by a step. */
typedef struct {
    SsWindow range;
    int playhead, step;
} SsCourse;

int ss_course_frame(SsCourse course, int steps);

void ss_reel_clear(SsReel *reel);

/* Drops all frames unless they show this. */
void ss_reel_use_for(SsReel *reel, guint64 key);

/* NULL if it is not there. */
SsShownFrame *ss_reel_get(const SsReel *reel, int index);

/* Makes room by dropping what the course reaches last. */
void ss_reel_put(SsReel *reel, SsShownFrame *frame, SsCourse course);

/* The first frame on the course that is missing and would fit, or -1. */
int ss_reel_next_missing(const SsReel *reel, SsCourse course);
