/*
 * A moment is a picture that shows something new. This module finds those round a place in the clip: it takes
 * an interlaced frame as two, and a frame that only repeats the one before as none.
 */
#pragma once

#include "engine/frames/source.h"

/* The input's fields as progressive frames, of which it has twice as many. */
SsSource ss_source_of_fields(const SsSource *input);

typedef struct {
    /* The last frame of the moment before, and the first of the one after. They are the same if no other
     * frame is needed: on a moment, at a cut and at the end. */
    int frames[2];
    int far_ends[2];      /* of the same two moments */
    float far_lengths[2]; /* of the steps beyond those, over the step between them; 0 for none */
    float share;          /* of the way from one to the other */
} SsMoments;

/* `place` counts the frames of `frames`, which is the input of `time` or its fields. */
SsMoments ss_moments_round(SsWork *work, const SsSource *frames, const SsTimeMap *time, double place);
