#include "engine/subjects/proposals.h"

/* Of the thing's side. Less shows finer parts, but cuts off limbs that swing. */
#define MARGIN 0.18F
/* A crop is stretched to a square, by no more than the pictures that the network was trained on. */
#define MOST_STRETCH 1.6F

SsBounds ss_proposal_area(const SsWork *work, SsBounds thing)
{
    const SsBounds picture = ss_work_picture_bounds(work);
    const SsBounds close = ss_crop_round(work, thing, MARGIN);
    const float width =
        fminf(ceilf(fmaxf(ss_bounds_width(close), ss_bounds_height(close) / MOST_STRETCH)), picture.right);
    const float height =
        fminf(ceilf(fmaxf(ss_bounds_height(close), ss_bounds_width(close) / MOST_STRETCH)), picture.bottom);
    const float left = ss_clamp(floorf((close.left + close.right - width) / 2), 0, picture.right - width);
    const float top = ss_clamp(floorf((close.top + close.bottom - height) / 2), 0, picture.bottom - height);
    return (SsBounds){left, top, left + width, top + height};
}

typedef struct {
    const SsWeights *sam;
    SsBounds area;
    const SsOutline *outline;
} Crop;

static SsRecord *encode(SsWork *work, SsRequest request)
{
    const Crop *crop = request.user;
    g_autoptr(SsGrid) colours =
        ss_crop_footage(work, request.frame, crop->area, (SsSize){SS_SAM_PIXELS, SS_SAM_PIXELS});
    return ss_sam_encode(work, crop->sam, colours);
}

static SsRequest request_for(const Crop *crop, int frame)
{
    return (SsRequest){.frame = frame,
                       .key = ss_hash_bytes(0, &crop->area, sizeof crop->area),
                       .user = crop,
                       .keeping = SS_KEEP_IN_MEMORY};
}

/* From the outline as it is saved, so that a run goes on alike from a project or from memory. */
static SsImage *memorise(SsWork *work, SsRequest request)
{
    const Crop *crop = request.user;
    g_autoptr(SsRecord) features = ss_cached(work, encode, request_for(crop, request.frame));
    g_autoptr(SsGrid) pixels = ss_grid_new((SsSize){SS_SAM_PIXELS, SS_SAM_PIXELS}, 1, crop->area);
    g_autoptr(SsGrid) coverage = ss_grid_resampled(crop->outline->coverage, 0, pixels, 0);
    return features ? ss_sam_memorise(work, crop->sam, features, coverage) : NULL;
}

static SsImage *memory_of(SsWork *work, const SsWeights *sam, const SsOutline *outline)
{
    const Crop crop = {sam, outline->info.search, outline};
    SsRequest request = request_for(&crop, outline->info.frame);
    request.key = ss_hash_bytes(request.key, &outline->info.name, sizeof outline->info.name);
    return ss_cached_image(work, memorise, request);
}

bool ss_proposals_find(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                       const SsPrompt *prompt)
{
    g_autoptr(SsRecord) features = ss_cached(work, encode, request_for(&(Crop){sam, area}, frame));
    g_autoptr(SsGrid) logits =
        features ? ss_sam_decode(work, sam, features, area, prompt, &proposals->verdict) : NULL;
    for (int i = 0; logits && i < SS_SAM_MASKS; i++) {
        ss_grid_replace(&proposals->logits[i], ss_grid_resampled(logits, i, logits, 0));
    }
    return logits != NULL;
}

bool ss_proposals_recall(SsProposals *proposals, SsWork *work, const SsWeights *sam, int frame, SsBounds area,
                         const SsOutline *const *outlines, int count)
{
    g_autoptr(GPtrArray) memories = ss_image_list_new();
    for (int i = 0; i < count; i++) {
        g_ptr_array_add(memories, memory_of(work, sam, outlines[i]));
    }
    g_autoptr(SsRecord) features = ss_cached(work, encode, request_for(&(Crop){sam, area}, frame));
    g_autoptr(SsImage) recalled =
        features ? ss_sam_recall(work, sam, features, (SsImage **)memories->pdata, count) : NULL;
    return recalled &&
           ss_proposals_find(proposals, work, sam, frame, area, &(SsPrompt){.recalled = recalled});
}

void ss_proposals_clear(SsProposals *proposals)
{
    for (int i = 0; i < SS_SAM_MASKS; i++) {
        ss_grid_replace(&proposals->logits[i], NULL);
    }
}
