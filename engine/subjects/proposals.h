/*
 * Proposals are the segmenter's guesses at the thing that a prompt or a memory means, such as a wheel, a
 * bicycle, or that with its rider. The caller knows enough to choose between them.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/networks/sam.h"
#include "engine/shapes/outlines.h"

typedef struct {
    SsGrid *logits[SS_SAM_MASKS]; /* over the area that was looked at */
    SsVerdict verdict;
} SsProposals;

/* The area in which a thing with these bounds is best seen. */
SsBounds ss_proposal_area(const SsWork *work, SsBounds thing);

/* Both are false on failure. */
bool ss_proposals_find(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                       const SsPrompt *prompt);
/* For the thing that these outlines hold, in the order of ss_sam_recall. */
bool ss_proposals_recall(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                         const SsOutline *const *outlines, int count);
void ss_proposals_clear(SsProposals *proposals);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsProposals, ss_proposals_clear)
