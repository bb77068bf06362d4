/*
 * An appearance model tells a subject from its surroundings. It is a ridge regression from each patch's
 * colour to whether the subject covers it, learnt from a few outlined frames.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/shapes/outlines.h"

typedef struct SsAppearance SsAppearance;

SsAppearance *ss_appearance_new(SsWork *work);
void ss_appearance_free(SsAppearance *appearance);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsAppearance, ss_appearance_free)

/* Takes the outline's frame, within `area`, as an example. */
void ss_appearance_learn(SsAppearance *appearance, const SsOutline *outline, SsBounds area, float weight);
/* For each patch round the box: how unlike it is to all that lies outside the box, from 0 to about 1. */
SsGrid *ss_appearance_novelty(SsAppearance *appearance, int frame, SsBounds box, SsBounds area);
/* For each patch of the area: about 1 on the subject, and about -1 elsewhere. */
SsGrid *ss_appearance_score(SsAppearance *appearance, int frame, SsBounds area);
