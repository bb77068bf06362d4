/*
 * These functions are what code that holds an SsWork asks most: a result through the frame cache, and how
 * the solve relates the frames of a shot.
 */
#pragma once

#include "engine/frames/scene.h"

typedef struct {
    int first, last;
} SsWindow;

/* The light table if the clip needs tone mapping for a screen; else NULL. */
const SsImage *ss_work_tone_map(const SsWork *work);

/* Returns a new reference, or NULL with the work's error set. */
typedef SsImage *(*SsMaker)(SsWork *work, const void *user);

/* What `make` gives, from the cache if it is there. `key` is a hash of all that the image depends on. */
SsImage *ss_work_cached(SsWork *work, guint64 key, SsMaker make, const void *user);
/* The same under a whole key. */
SsImage *ss_work_cached_as(SsWork *work, SsCacheKey key, SsMaker make, const void *user);
/* The same for gathered samples, which are worth keeping only while someone adjusts their weights. */
SsImage *ss_work_kept(SsWork *work, guint64 key, SsMaker make, const void *user);
/* For a maker: its result goes to disk and is not dropped, however quickly it was made. */
void ss_work_mark_costly(SsWork *work);

/* The rest need the scene's cameras. */

const SsSolvedFrame *ss_work_solved(SsWork *work, int frame);
/* The frames of the same shot, up to so many before and after this one. */
SsWindow ss_work_window(SsWork *work, int frame, int before, int after);
/* Whether the cameras alone can be trusted to bring one frame onto another. If either is weak, only
 * near frames can, where the alignment makes up for it. */
bool ss_work_can_relate(SsWork *work, int frame, int source);
/* Between two frames, both at this size. */
SsViewPair ss_work_views(SsWork *work, SsSize size, int from, int to);
