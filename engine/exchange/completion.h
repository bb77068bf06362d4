/*
 * An imported solve often lacks frames, a focal length or depth ranges. This module supplies them from the
 * footage's own feature tracks.
 */
#pragma once

#include "engine/solve/solve.h"
#include "engine/solve/tracker.h"

typedef struct {
    const SsTracks *tracks;
    SsSolve *solve;
    bool *is_posed; /* for each frame */
} SsCompletion;

/* How badly the posed frames explain the tracks: a typical error in pixels. */
float ss_completion_misfit(const SsCompletion *completion);

/* Gives all frames the focal length that fits best. `hint` is kept if it is as good; 0 for none. */
void ss_completion_find_focal(SsCompletion *completion, float hint, float pixel_aspect);

/* Poses every other frame: by the tracks, or else between its neighbours. One must be posed. */
void ss_completion_fill(SsCompletion *completion);

/* Sets each frame's error, tracks, depth range and motion. */
void ss_completion_measure(SsCompletion *completion);
