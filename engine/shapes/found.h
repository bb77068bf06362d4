/*
 * This table holds the layers that were found without being asked for, so that a project can save them. It is
 * counted, and any thread may use it.
 */
#pragma once

#include "engine/shapes/outlines.h"

#define SS_MOST_MOVERS 64

typedef struct {
    char subject[64]; /* its text */
    int first, last;  /* of the frames that it is followed through */
} SsFoundMover;

/* What one search found. */
typedef struct {
    guint64 key;                    /* a hash of the clip, the frames and the kind of search, and of these: */
    guint64 beside[SS_MOST_MOVERS]; /* the names of the subjects that it started with */
    int beside_count, count;
    SsFoundMover movers[SS_MOST_MOVERS];
} SsFinds;

typedef struct SsFound SsFound;

SsFound *ss_found_new(void);
SsFound *ss_found_ref(SsFound *found);
void ss_found_unref(SsFound *found);

/* For all their subjects. */
SsOutlines *ss_found_outlines(SsFound *found);
void ss_found_add(SsFound *found, const SsFinds *finds);
/* False if there is none. */
bool ss_found_get(SsFound *found, guint64 key, SsFinds *finds);
/* SsFinds, by their keys. */
GArray *ss_found_list(SsFound *found);
