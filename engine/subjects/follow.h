/*
 * This module follows a subject through its shot. Every fourth frame is a key, on which the subject is
 * searched for, outwards from the user's rectangle; flow fills the frames between. A correction starts a new
 * run of keys each way, which ends where it rejoins the run before. Each outline is found once, when it is
 * first asked for, and is the same in whatever order they are asked for.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/subject.h"

#define SS_KEY_INTERVAL 4
/* An outline with more doubt than this is reported, and is not learnt from. */
#define SS_DOUBTFUL 0.5F

/* `shot` holds the subject's rectangle, and the frame. The scene's store must be open. NULL on failure. */
SsOutline *ss_subject_outline_in(SsWork *work, const SsSubject *subject, SsWindow shot, int frame);
/* The same once the cameras are known, for any frame. */
SsOutline *ss_subject_outline(SsWork *work, const SsSubject *subject, int frame);
/* Whether that would return at once, and if so with what. Needs no work, so the window may ask. */
bool ss_subject_peek(const SsSubject *subject, SsWindow shot, int frame, SsOutlineInfo *info);
