/*
 * Provenance is a record of one rendered frame: which frames each pixel took its samples from, and with
 * what weight. The editor shows it for the pixel under the pointer.
 */
#pragma once

#include "engine/frames/source.h"

/* Makes the source's frame again, and records where its pixels come from. The cameras must be known. */
SsProvenance *ss_provenance_new(SsScene *scene, const SsSource *output, int frame, const SsJob *job,
                                GError **error);
void ss_provenance_free(SsProvenance *provenance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsProvenance, ss_provenance_free)

typedef struct {
    int frame;
    float weight; /* its share of the pixel */
    SsVector position;
    guint8 colour[4];
} SsSample;

/* SsSample for the place (u, v), both from 0 to 1. Empty if no frame saw it. Any thread; quick. */
GArray *ss_provenance_samples(const SsProvenance *provenance, float u, float v);

/* The rest is for effects, and does nothing unless the work is recording. */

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
    const SsImage *depth; /* for that way; NULL for the output's */
} SsContribution;

void ss_provenance_note(SsWork *work, SsContribution contribution);

/* Outside the mask, the frame's own pixels stay. */
void ss_provenance_limit(SsWork *work, const SsImage *mask, float opacity);

/* Forgets the sources so far, for an effect that gathers in several passes. */
void ss_provenance_start_over(SsWork *work);
