/* A record of one render: which frames each pixel took its samples from, and by what weight. */
#pragma once

#include "engine/scene/stage.h"

/* Renders the frame of the stage's top effect again. The cameras must be known. */
SsLedger *ss_ledger_new(SsScene *scene, const SsStage *stage, int frame, const SsJob *job, GError **error);
void ss_ledger_free(SsLedger *ledger);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsLedger, ss_ledger_free)

typedef struct {
    int frame;
    float weight; /* its share of the pixel */
    SsVector position;
    guint8 colour[4];
} SsSample;

/* SsSample for the place (u, v), both from 0 to 1. Empty if no frame saw it. Any thread; quick. */
GArray *ss_ledger_samples(const SsLedger *ledger, float u, float v);

/* The rest is for effects, and does nothing unless the work has a ledger. */

typedef enum {
    SS_WEIGHT_OWN,   /* this source's */
    SS_WEIGHT_TOTAL, /* of all sources so far */
    SS_WEIGHT_COVER, /* an opacity, over all that came before */
} SsWeightKind;

typedef struct {
    int source;
    SsWeightKind kind;
    const SsImage *weights; /* of any size */
    int layer;
    SsFlow flow;          /* into the source; without data, the way leads through the scene */
    const SsImage *depth; /* for that way; NULL for the stage's */
} SsContribution;

void ss_ledger_note(SsWork *work, SsContribution contribution);

/* Outside the mask, the frame's own pixels stay. */
void ss_ledger_limit(SsWork *work, const SsImage *mask, float opacity);

/* Forgets the sources so far, for an effect that gathers in several passes. */
void ss_ledger_start_over(SsWork *work);
