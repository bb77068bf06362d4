/*
 * A relay hands work from frame to frame. Its result on one frame is made from its results on a few others,
 * the parents, and which those are follows from the frame's number alone. So a result is the same whichever
 * frames were asked for before it. Flow chains, the denoiser's running means, depth, outlines and plates are
 * relays.
 */
#pragma once

#include "engine/frames/source.h"

#define SS_MOST_PARENTS 3

typedef struct {
    int count;
    SsRequest requests[SS_MOST_PARENTS];
} SsParents;

/* Where a result outlives the process. */
typedef struct {
    SsStore *store; /* NULL for nowhere */
    char name[64];
} SsShelf;

typedef struct SsRelay SsRelay;

/* What one result is made from. */
typedef struct {
    const SsRelay *relay;
    SsParents parents;
    SsRecord *records[SS_MOST_PARENTS];
} SsRelayStep;

struct SsRelay {
    SsParents (*parents)(SsWork *work, SsRequest request);
    SsRecord *(*make)(SsWork *work, SsRequest request, SsRelayStep *step);
    /* May be NULL. */
    SsShelf (*shelf)(SsWork *work, SsRequest request);
};

/* A new reference, or NULL on failure. With no `work` nothing is cached, for a caller that only looks. */
SsRecord *ss_relayed(SsWork *work, const SsRelay *relay, SsRequest request);
/* The same for a caller that holds the only parent, or NULL, so that it need not be in the cache. */
SsRecord *ss_relayed_on(SsWork *work, const SsRelay *relay, SsRequest request, const SsRecord *parent);
/* Borrowed. An only parent is there already; of several, each is made when it is first asked for. */
const SsRecord *ss_relay_parent(SsWork *work, SsRelayStep *step, int index);

/* Its name in the cache. */
SsCacheKey ss_relay_key(const SsRelay *relay, SsRequest request);
/* Makes it unless it is there or another thread is at it, which beats waiting for that thread. */
void ss_relay_prefetch(SsWork *work, const SsRelay *relay, SsRequest request);

/* Adds the same request for another frame. Returns it, for any further change. */
SsRequest *ss_parents_add(SsParents *parents, SsRequest request, int frame);

/* Anchors lie every so many frames from a shot's start, and at its end. */
typedef struct {
    int earlier, later; /* the same on an anchor */
    float share;        /* of the way from one to the other */
} SsAnchors;
SsAnchors ss_anchors_round(SsWindow shot, int frame, int spacing);
