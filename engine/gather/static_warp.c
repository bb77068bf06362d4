#include "engine/gather/static_warp.h"

#include "engine/frames/letterbox.h"
#include "engine/frames/provenance.h"
#include "engine/motion/drift.h"
#include "engine/motion/optical_flow.h"

/* Of the picture's width: how far from the trend a residual may be and still be a fault in depth. */
#define STILL_TOLERANCE 0.005F
#define TREND_SIGMA 5.0F
#define DRIFT_DISTANCE 60

void ss_static_aligner_clear(SsStaticAligner *aligner)
{
    ss_image_replace(&aligner->residual, NULL);
    ss_image_replace(&aligner->tone, NULL);
}

static SsImage *with_residual(SsFramePair pair, SsImage *predicted, SsFlow residual)
{
    if (!residual.nodes.data) {
        return ss_image_ref(predicted);
    }
    SsImage *nodes = ss_flow_grid_new(predicted->device, pair, 2);
    SS_LAUNCH_OVER(predicted->device, SsFlowAdd, nodes->plane, ss_flow_of(predicted, pair.level), residual,
                   nodes->plane);
    return nodes;
}

/* A patch that so much as touches a mask does not count. */
static SsImage *mask_for_patches(const SsImage *mask, const SsImage *nodes)
{
    g_autoptr(SsImage) small = mask ? ss_floats_resized((SsImage *)mask, ss_image_size(nodes)) : NULL;
    return small ? ss_floats_dilated(small, 1) : NULL;
}

static SsImage *find_residual(SsWork *work, const SsStaticAligner *aligner, SsFramePair pair, SsFlow before,
                              const SsImage *source_mask)
{
    g_autoptr(SsImage) predicted = ss_flow_grid_predict(work, pair, aligner->depth);
    g_autoptr(SsImage) guess = with_residual(pair, predicted, before);
    g_autoptr(SsImage) matches = ss_flow_grid_match(work, pair, predicted, guess,
                                                    pair.level > ss_matching_level(pair.frames) ? 3 : 2, 0);
    if (!matches) {
        return NULL;
    }
    const SsSize size = pair.frames->size;
    g_autoptr(SsImage) relaxed = ss_flow_grid_relax(matches, pair);
    g_autoptr(SsImage) target_patches = mask_for_patches(aligner->target_mask, predicted);
    g_autoptr(SsImage) source_patches = mask_for_patches(source_mask, predicted);
    g_autoptr(SsImage) weighted = ss_flow_grid_new(work->device, pair, 3);
    const float tolerance = STILL_TOLERANCE * (float)MAX(size.width, size.height);
    SsFlowResidual job = {ss_flow_of(predicted, pair.level),
                          matches->plane,
                          relaxed->plane,
                          ss_plane_of(NULL),
                          ss_plane_of(target_patches),
                          ss_plane_of(source_patches),
                          size.width,
                          size.height,
                          3 * tolerance,
                          weighted->plane};
    ss_device_launch(work->device, SS_KERNEL_ID_SsFlowResidual, &job, weighted->plane.area);
    g_autoptr(SsImage) trend = ss_floats_blurred(weighted, TREND_SIGMA);
    ss_image_replace(&trend, ss_floats_without_holes(trend));
    job.usual = trend->plane;
    job.tolerance = tolerance;
    ss_device_launch(work->device, SS_KERNEL_ID_SsFlowResidual, &job, weighted->plane.area);
    return ss_floats_without_holes(weighted);
}

typedef struct {
    const SsStaticAligner *aligner;
    SsFramePair pair;
    const SsImage *source_mask;
} Search;

static SsImage *search_coarse_to_fine(SsWork *work, SsRequest request)
{
    const Search *search = request.user;
    SsFramePair pair = search->pair;
    pair.level += 2;
    SsImage *residual =
        find_residual(work, search->aligner, pair, ss_flow_of(search->aligner->residual, search->pair.level),
                      search->source_mask);
    while (residual && pair.level > search->pair.level) {
        const SsFlow coarse = ss_flow_of(residual, pair.level--);
        pair.wanted = search->aligner->nearby;
        ss_image_replace(&residual, find_residual(work, search->aligner, pair, coarse, search->source_mask));
    }
    return residual;
}

/* Over a long way the cameras may be off by more than patches can find. */
static void follow_drift(SsWork *work, SsStaticAligner *aligner, int source, const SsImage *source_mask)
{
    if (abs(source - aligner->target) > DRIFT_DISTANCE && abs(source - aligner->last_source) > 1) {
        const SsPoint shift = ss_drift_between(work, (SsFramePair){aligner->frames, aligner->target, source},
                                               aligner->depth, aligner->target_mask, source_mask);
        if (ss_point_distance(shift, aligner->shift) > 0) {
            ss_image_replace(&aligner->residual, NULL);
        }
        aligner->shift = shift;
    }
    aligner->last_source = source;
}

static SsFramePair pair_of(const SsStaticAligner *aligner)
{
    return (SsFramePair){aligner->frames, aligner->target, aligner->last_source,
                         ss_matching_level(aligner->frames), aligner->shift};
}

bool ss_static_aligner_move_to(SsWork *work, SsStaticAligner *aligner, int source, const SsImage *source_mask)
{
    if (!ss_source_can_relate(work, aligner->frames, aligner->target, source)) {
        return false;
    }
    follow_drift(work, aligner, source, source_mask);
    const SsFramePair pair = pair_of(aligner);
    aligner->key = ss_frame_pair_hash(pair, aligner->key);
    ss_image_replace(&aligner->residual,
                     ss_cached_image(work, search_coarse_to_fine,
                                     (SsRequest){.key = aligner->key,
                                                 .user = &(Search){aligner, pair, source_mask},
                                                 .keeping = SS_KEEP_WHILE_EDITING}));
    if (!aligner->residual) {
        return false;
    }
    g_autoptr(SsImage) predicted = ss_flow_grid_predict(work, pair, aligner->depth);
    g_autoptr(SsImage) nodes = with_residual(pair, predicted, ss_flow_of(aligner->residual, pair.level));
    ss_image_replace(&aligner->tone,
                     ss_aligner_match_tone(work, &(SsAligner){.frames = pair.frames,
                                                              .target = pair.target,
                                                              .source = source,
                                                              .flow = ss_flow_of(nodes, pair.level)}));
    return aligner->tone != NULL;
}

SsImage *ss_static_aligner_resample(SsWork *work, const SsStaticAligner *aligner, SsWarpInput input)
{
    const SsFramePair pair = pair_of(aligner);
    g_autoptr(SsImage) residual = with_residual(pair, aligner->residual, ss_flow_of(input.nudge, pair.level));
    g_autoptr(SsImage) unusable =
        ss_mask_with_bars(work, pair.frames, pair.frames->size, pair.source, input.mask);
    SsImage *warped = ss_picture_like(input.picture);
    SS_LAUNCH_OVER(work->device, SsWarpStatic, pair.frames->size, ss_picture_of(input.picture),
                   aligner->depth->plane, ss_plane_of(input.depth), ss_frame_pair_views(work, pair),
                   ss_flow_of(residual, pair.level), aligner->tone->plane, ss_plane_of(aligner->wanted),
                   ss_plane_of(unusable), ss_picture_of(warped), ss_plane_of(input.alpha));
    return warped;
}

SsImage *ss_static_aligner_warp(SsWork *work, SsStaticAligner *aligner, int source,
                                const SsImage *source_mask)
{
    g_autoptr(SsImage) picture = ss_static_aligner_move_to(work, aligner, source, source_mask)
                                     ? ss_source_picture(work, aligner->frames, source)
                                     : NULL;
    g_autoptr(SsImage) depth = picture ? ss_source_depth(work, aligner->frames, source) : NULL;
    return depth ? ss_static_aligner_resample(work, aligner, (SsWarpInput){picture, depth, source_mask})
                 : NULL;
}

void ss_views_clear(SsViews *views)
{
    for (int i = 0; i < views->job.count; i++) {
        ss_image_unref(views->held[i]);
    }
    views->job.count = 0;
}

void ss_views_add(SsViews *views, int source, SsImage *warped, float vote, float weight)
{
    const int place = views->job.count;
    if (!warped || place == SS_CONSENSUS_VIEWS) {
        ss_image_unref(warped);
        return;
    }
    views->held[place] = warped;
    views->sources[place] = source;
    views->job.views[place] = ss_picture_of(warped);
    views->job.votes[place] = vote;
    views->job.weights[place] = weight;
    views->job.count++;
}

SsImage *ss_views_consensus(SsViews *views, SsDevice *device, SsSize size)
{
    SsImage *result = ss_floats_new(device, size, 4);
    views->job.result = result->plane;
    ss_device_launch(device, SS_KERNEL_ID_SsConsensus, &views->job, ss_area_of(size));
    return result;
}

void ss_views_note(SsWork *work, const SsViews *views, const SsImage *consensus)
{
    for (int i = 0; work->provenance && i < views->job.count; i++) {
        g_autoptr(SsImage) share = ss_floats_new(work->device, ss_image_size(consensus), 1);
        SS_LAUNCH_OVER(work->device, SsConsensusShare, share->plane, views->job.views[i], consensus->plane,
                       share->plane, views->job.weights[i]);
        ss_provenance_note(work, (SsContribution){views->sources[i], SS_WEIGHT_OWN, share});
    }
}
