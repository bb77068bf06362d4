/*
 * The tracker follows corners from frame to frame, bridging a few useless frames if need be. It also
 * notices cuts.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/solve/vision.h"

typedef struct {
    int first;      /* frame */
    GArray *points; /* SsPoint, one a frame, in pixels from the picture's centre */
} SsTrack;

#define SS_THUMBNAIL_SIDE 16
#define SS_THUMBNAIL_CELLS (SS_THUMBNAIL_SIDE * SS_THUMBNAIL_SIDE)

/* A frame's brightness, of 255. */
typedef struct {
    float cells[SS_THUMBNAIL_CELLS];
} SsThumbnail;

typedef struct {
    SsSize size;         /* of the pictures that were tracked */
    GArray *tracks;      /* SsTrack */
    GPtrArray *frames;   /* for each frame, a GArray of the numbers (int) of its tracks */
    GArray *cuts;        /* int: the first frame of each shot after the first */
    GByteArray *bridged; /* for each frame, whether its points only lie between those of other frames */
    GArray *thumbnails;  /* SsThumbnail for each frame */
    GArray *losses;      /* int: those of `cuts` at which the camera ran on, and only the tracks ended */
} SsTracks;

typedef struct SsTracker SsTracker;
typedef struct SsTrackerFrame SsTrackerFrame;

SsSize ss_tracker_size_for(SsSize picture);
/* Any thread. Both have the tracked size. `distrusted` may be NULL; no track enters it. */
SsTrackerFrame *ss_tracker_frame_new(SsImage *picture, const SsImage *distrusted);
void ss_tracker_frame_free(SsTrackerFrame *frame);

SsTracker *ss_tracker_new(SsSize picture);
void ss_tracker_free(SsTracker *tracker);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsTracker, ss_tracker_free)
/* Frames come in order. Takes the frame over. */
void ss_tracker_add(SsTracker *tracker, SsTrackerFrame *frame);
/* Settles the last frames, which may have been waiting for later ones. */
void ss_tracker_finish(SsTracker *tracker);

/* After that: tells losses from true cuts. */
void ss_tracker_find_losses(SsTracker *tracker);
bool ss_tracks_were_lost_at(const SsTracks *tracks, int frame);
/* Next: adds the cuts round dissolves and fades, which then are shots of their own. */
void ss_tracker_cut_at_dissolves(SsTracker *tracker);
/* Likewise: forgets each track whose number in this list is above 0, and numbers the rest anew. */
void ss_tracker_drop(SsTracker *tracker, const int *unwanted);

/* What has been found from frame `first` on; NULL while frames are waiting. */
GBytes *ss_tracker_save(const SsTracker *tracker, int first);

/* Adds that again. Then the last of those frames must be added once more, to go on from. False, and
 * nothing added, if the bytes do not follow on. */
bool ss_tracker_restore(SsTracker *tracker, GBytes *saved);

/* They live as long as the tracker. */
const SsTracks *ss_tracker_tracks(const SsTracker *tracker);

static inline const SsTrack *ss_track(const SsTracks *tracks, int number)
{
    return &g_array_index(tracks->tracks, SsTrack, number);
}
static inline int ss_track_last(const SsTrack *track)
{
    return track->first + (int)track->points->len - 1;
}
static inline bool ss_track_is_in(const SsTrack *track, int frame)
{
    return frame >= track->first && frame <= ss_track_last(track);
}
static inline SsPoint ss_track_point(const SsTrack *track, int frame)
{
    return g_array_index(track->points, SsPoint, frame - track->first);
}
static inline const GArray *ss_tracks_in(const SsTracks *tracks, int frame)
{
    return g_ptr_array_index(tracks->frames, frame);
}

static inline bool ss_tracks_were_bridged(const SsTracks *tracks, int frame)
{
    return tracks->bridged->data[frame];
}
