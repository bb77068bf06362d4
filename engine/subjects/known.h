/*
 * This module gives what is known so far of a subject's outline, for a picture that cannot wait.
 */
#pragma once

#include "engine/subjects/follow.h"

/* The frame's own if it has been found, or if the user has drawn on it. Else the nearest that has, carried
 * along if it is near. It needs no cameras. NULL on failure. */
SsOutline *ss_subject_outline_so_far(SsWork *work, const SsSubject *subject, int frame);
/* Whether that is the frame's own. */
bool ss_subject_is_known(SsWork *work, const SsSubject *subject, int frame);
