/*
 * Proposals are SAM's guesses at the thing that a prompt means, such as a wheel, a bicycle, or that with its
 * rider. The caller knows enough to choose between them.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/networks/sam.h"

typedef struct {
    SsGrid *logits[SS_SAM_MASKS]; /* on the cells that were asked for */
    float quality[SS_SAM_MASKS];
} SsProposals;

/* SAM sees `area` as about so many patches. False on failure. */
bool ss_proposals_find(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                       int patches, const SsPrompt *prompt, const SsGrid *cells);
void ss_proposals_clear(SsProposals *proposals);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsProposals, ss_proposals_clear)
