/*
 * A sequence runs a function over a range of frames on several threads, and hands the results on in frame
 * order. Tracking and exports are sequences.
 */
#pragma once

#include "engine/frames/scene.h"

/* How far the workers may run ahead of the consumer. */
#define SS_SEQUENCE_SLOTS 6

typedef struct {
    const char *task; /* for progress */
    int first, last;
    /* On any worker, for several frames at once. Returns NULL only on failure. */
    SsWorkFunction produce;
    /* In frame order, one at a time; takes the product over. May be NULL. */
    bool (*consume)(void *product, int frame, void *user, GError **error);
    GDestroyNotify discard;
    void *user;
} SsSequence;

/* Blocks until all are done, or one fails, or the job is cancelled. */
bool ss_sequence_run(SsScene *scene, const SsSequence *sequence, const SsJob *job, GError **error);
