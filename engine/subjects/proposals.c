#include "engine/subjects/proposals.h"

#include "engine/subjects/edge.h"

typedef struct {
    const SsWeights *sam;
    const SsGrid *colours;
} Request;

static SsImage *encode(SsWork *work, SsRequest request)
{
    const Request *given = request.user;
    return ss_sam_encode(work, given->sam, given->colours);
}

bool ss_proposals_find(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                       int patches, const SsPrompt *prompt, const SsGrid *cells)
{
    g_autoptr(SsGrid) colours = ss_crop_footage(work, frame, area, ss_sam_size_for(area, patches));
    g_autoptr(SsImage) encoded = ss_cached_image(work, encode,
                                                 (SsRequest){.frame = frame,
                                                             .variant = patches,
                                                             .key = ss_hash_bytes(0, &area, sizeof area),
                                                             .user = &(Request){sam, colours}});
    g_autoptr(SsGrid) logits =
        encoded ? ss_sam_decode(work, sam, encoded, colours, prompt, proposals->quality) : NULL;
    for (int i = 0; logits && i < SS_SAM_MASKS; i++) {
        proposals->logits[i] = ss_grid_resampled(logits, i, cells, -SS_SURE_LOGIT);
    }
    return logits != NULL;
}

void ss_proposals_clear(SsProposals *proposals)
{
    for (int i = 0; i < SS_SAM_MASKS; i++) {
        ss_grid_replace(&proposals->logits[i], NULL);
    }
}
