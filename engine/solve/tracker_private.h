/*
 * This is the tracker's state, which only the tracker and its checkpoints may see.
 */
#pragma once

#include "engine/solve/tracker.h"

struct SsTracker {
    SsTracks tracks;
    SsTrackerFrame *previous; /* NULL after restoring */
    GPtrArray *waiting;       /* the frames since, into which nothing could be followed */
    SsPoint drift;            /* the median step into the previous frame */
    bool was_followed;        /* into the previous frame */
};

/* Returns its number. */
int ss_tracks_begin_one(SsTracks *tracks);

float ss_thumbnail_correlation(const SsThumbnail *first, const SsThumbnail *second);
