/*
 * This module outlines a subject on a range of frames ahead of their use, with progress, and reports the
 * frames where it is lost or in doubt.
 */
#pragma once

#include "engine/subjects/follow.h"

/* Outwards from its rectangle, on every `interval`th frame of the range. `shot` holds that rectangle. */
bool ss_subject_outline_range(SsScene *scene, const SsSubject *subject, SsWindow shot, SsWindow range,
                              int interval, const SsJob *job, GError **error);

typedef enum { SS_SUBJECT_PENDING, SS_SUBJECT_FOUND, SS_SUBJECT_DOUBTFUL, SS_SUBJECT_LOST } SsSubjectState;

SsSubjectState ss_subject_state(const SsSubject *subject, SsWindow shot, int frame);
/* A sentence that names the range's frames on which it is lost or in doubt, or NULL if there are none. */
char *ss_subject_describe_trouble(const SsSubject *subject, const char *name, SsWindow shot, SsWindow range);
