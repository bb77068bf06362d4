/*
 * An outline says how much of each cell a subject covers on one frame. A subject keeps those that have been
 * found in a table, compressed and named by a hash of all that they depend on. Any thread may use a table.
 */
#pragma once

#include "engine/base/grid.h"

#define SS_OUTLINE_CELLS 36000

typedef enum {
    SS_OUTLINE_REJOINS = 1, /* the correction that it follows from makes no difference here or beyond */
    SS_OUTLINE_COSTLY = 2,  /* the networks found it, so it is saved with the project */
} SsOutlineFlag;

/* Positions are in the clip's pixels. */
typedef struct {
    guint64 name;
    guint64 hint; /* the name of the rectangle or correction that it follows from */
    gint32 frame;
    guint32 flags;
    SsBounds bounds; /* empty where the subject is lost */
    SsBounds search; /* where it was looked for */
    float speed;     /* pixels a frame */
    float doubt;     /* 0 to 1 */
} SsOutlineInfo;

typedef struct {
    SsOutlineInfo info;
    SsGrid *coverage;
} SsOutline;

/* Takes the coverage over, and rounds it as the table will. NULL makes a lost one. */
SsOutline *ss_outline_new(int frame, SsGrid *coverage);
void ss_outline_free(SsOutline *outline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsOutline, ss_outline_free)

static inline bool ss_outline_is_lost(const SsOutlineInfo *info)
{
    return ss_bounds_are_empty(info->bounds);
}

GBytes *ss_outline_pack(const SsOutline *outline);

typedef struct SsOutlines SsOutlines;

SsOutlines *ss_outlines_new(void);
SsOutlines *ss_outlines_ref(SsOutlines *outlines);
void ss_outlines_unref(SsOutlines *outlines);

/* Names the clip that they belong to, by its hash. Those of any other clip are dropped. */
void ss_outlines_set_footage(SsOutlines *outlines, const char *footage);
/* Interned; NULL until it is set. */
const char *ss_outlines_footage(SsOutlines *outlines);

/* False if the bytes are not a packed outline. */
bool ss_outlines_add(SsOutlines *outlines, GBytes *packed);
bool ss_outlines_peek(SsOutlines *outlines, guint64 name, SsOutlineInfo *info);
/* NULL if there is none. */
SsOutline *ss_outlines_get(SsOutlines *outlines, guint64 name);
/* The packed outlines (GBytes) that are costly and follow from this hint, by frame. */
GPtrArray *ss_outlines_costly(SsOutlines *outlines, guint64 hint);

/* For whoever is finding one, so that no two threads find the same. */
GRecMutex *ss_outlines_turn(SsOutlines *outlines);
