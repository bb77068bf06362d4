/*
 * A subject is a thing to be outlined through its shot. The user describes it by hints: first a rectangle
 * round it, then any corrections, which are strokes on one frame that add to it or take away. engine/subjects
 * finds the outlines. A subject is counted, and only its table of outlines ever changes.
 */
#pragma once

#include "engine/shapes/outlines.h"
#include "engine/shapes/shape.h"

#define SS_MOST_HINTS 200

typedef struct {
    int frame;
    SsShape *shape; /* a rectangle or paint, with one key */
    guint64 name;   /* a hash of this hint and those before it */
} SsHint;

typedef struct {
    SsOutlines *outlines;
    int count;
    SsHint hints[];
} SsSubject;

/* "FRAME:X,Y,W,H", then ";FRAME:/RADIUS,X,Y,..." for each correction. NULL if it is malformed. */
SsSubject *ss_subject_parse(const char *text);
SsSubject *ss_subject_ref(SsSubject *subject);
void ss_subject_unref(SsSubject *subject);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsSubject, ss_subject_unref)

/* Before it is shared: lets it use another table, such as that of the subject that it is an edit of. */
void ss_subject_share_outlines(SsSubject *subject, SsOutlines *outlines);

/* The text of the subject with one more stroke, or NULL if there is no room. */
char *ss_subject_text_with_stroke(const SsSubject *subject, int frame, const SsMark *stroke, int count);
/* The text with a correction moved to another frame, or left out if that is negative. */
char *ss_subject_text_with_hint_at(const SsSubject *subject, int hint, int frame);
/* The text with a correction made again on another frame. */
char *ss_subject_text_with_copy(const SsSubject *subject, int hint, int frame);

/* A hash of all its hints. */
static inline guint64 ss_subject_name(const SsSubject *subject)
{
    return subject->hints[subject->count - 1].name;
}

SsBounds ss_hint_bounds(const SsHint *hint);
