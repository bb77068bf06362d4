/*
 * A shot is adjusted on a subset of its frames. This module chooses those keyframes, and says what their
 * tracks alone tell about the motion.
 */
#pragma once

#include "engine/solve/model.h"

#define SS_FEWEST_SHARED 24

/* How many tracks two frames share, and the median distance that they travel. `travel` may be NULL. */
int ss_tracks_count_shared(const SsTracks *tracks, int earlier, int later, float *travel);

/* Rising ints. */
GArray *ss_keyframes_choose(const SsTracks *tracks, int first, int last);

/* Whether the picture grows or shrinks. A walk forwards does that too, so a zoom is only worth trying. */
bool ss_keyframes_change_scale(const SsModel *plan);
