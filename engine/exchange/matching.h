/*
 * This module works out which of another program's files or rows belongs to which of the clip's frames.
 */
#pragma once

#include "engine/exchange/foreign.h"
#include "engine/media/clip.h"

/* For each frame, a place in `names` or -1. Images go by name, then by the time or the number in it.
 * A video's frames are numbered from `first_number`. Failing all that, an equal count goes by order.
 * NULL if nothing matches. Names may be NULL. */
int *ss_match_names(const SsClip *clip, const char *const *names, int count, int first_number);

/* Whether names that are numbered for a video can start at this number. */
bool ss_names_can_start_at(const char *const *names, int count, int frames, int first_number);

/* A view for each frame, from views that go by time; unsolved where there are none near. */
SsForeignSolve *ss_resample_by_time(const SsClip *clip, const SsForeignSolve *timed);
