/*
 * Work is one thread's turn on a scene. Whatever it derives goes through one lookup in the frame cache: a
 * request names the result, and a maker makes it if it is not there.
 */
#pragma once

#include "engine/frames/scene.h"

typedef struct SsProvenance SsProvenance;

/* Functions that take it return NULL or false once anything has failed, and leave the reason in `error`. */
struct SsWork {
    SsScene *scene;
    const SsJob *job;
    SsDevice *device;
    SsCache *cache;
    const SsImage *light_table;
    GError *error;
    double nested_seconds;    /* spent on the cached results that the present one is made from */
    SsProvenance *provenance; /* hears where the samples came from; mostly NULL */
};

/* Also notices a cancelled job and a failed device. */
bool ss_work_continues(SsWork *work);
/* The light table if the clip needs tone mapping for a screen; else NULL. */
const SsImage *ss_work_tone_map(const SsWork *work);

/* What becomes of a result that must leave memory. */
typedef enum {
    SS_KEEP_BY_COST,       /* it goes to disk if it took longer to make than the trip takes */
    SS_KEEP_ON_DISK,       /* making it again could mean much more work than it did */
    SS_KEEP_IN_MEMORY,     /* it is dropped */
    SS_KEEP_WHILE_EDITING, /* by cost while someone adjusts what is made from it; else it is not kept at all
                            */
    SS_KEEP_NOT,           /* the caller reads it once, and it would only crowd others out */
} SsKeeping;

/* With its maker, the first four members name the result. */
typedef struct {
    const SsSource *source; /* may be NULL */
    int frame;
    int variant;
    guint64 key;      /* a hash of whatever else it depends on */
    const void *user; /* those other things */
    SsKeeping keeping;
} SsRequest;

/* Makers and lookups give a new reference, or NULL with the work's error set. */
typedef SsRecord *(*SsMaker)(SsWork *work, SsRequest request);
SsRecord *ss_cached(SsWork *work, SsMaker make, SsRequest request);
SsCacheKey ss_request_key(SsMaker make, SsRequest request);

/* The same for a record that is one image. */
typedef SsImage *(*SsImageMaker)(SsWork *work, SsRequest request);
SsImage *ss_cached_image(SsWork *work, SsImageMaker make, SsRequest request);

SsCacheKey ss_image_request_key(SsImageMaker make, SsRequest request);
/* Both make it unless it is there or another thread is at it. */
void ss_prefetch(SsWork *work, SsMaker make, SsRequest request);
void ss_prefetch_image(SsWork *work, SsImageMaker make, SsRequest request);
