#include "engine/gather/static_warp.h"

#include "engine/frames/provenance.h"
#include "engine/motion/drift.h"
#include "engine/motion/fixtures.h"
#include "engine/motion/optical_flow.h"

/* Of the picture's width: how far from the trend a residual may be and still be a fault in depth. */
#define STILL_TOLERANCE 0.005F
#define TREND_SIGMA 5.0F
#define DRIFT_DISTANCE 60
#define COARSER_LEVELS 2
/* Of the width: how far beyond an area its flow is matched, and how far a warp may stray from the flow's
 * nodes. */
#define MATCHED_MARGIN 0.07F
#define SEEN_MARGIN 0.025F

void ss_static_aligner_clear(SsStaticAligner *aligner)
{
    ss_image_replace(&aligner->residual, NULL);
    ss_image_replace(&aligner->broad, NULL);
    ss_image_replace(&aligner->tone, NULL);
}

static SsImage *with_residual(SsFramePair pair, SsImage *predicted, SsFlow residual)
{
    if (!residual.nodes.data) {
        return ss_image_ref(predicted);
    }
    SsImage *nodes = ss_floats_like(predicted, 2);
    SS_LAUNCH_IN(predicted->device, SsFlowAdd, nodes->plane.area,
                 .predicted = ss_flow_of(predicted, pair.level), .residual = residual,
                 .result = nodes->plane);
    return nodes;
}

/* A patch that so much as touches a mask does not count. */
static SsImage *mask_for_patches(const SsImage *mask, const SsImage *nodes)
{
    g_autoptr(SsImage) small = mask ? ss_floats_rescaled((SsImage *)mask, ss_image_size(nodes)) : NULL;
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
    SsFlowResidual job = {.predicted = ss_flow_of(predicted, pair.level),
                          .matches = matches->plane,
                          .relaxed = relaxed->plane,
                          .usual = ss_plane_of(NULL),
                          .target_mask = ss_plane_of(target_patches),
                          .source_mask = ss_plane_of(source_patches),
                          .width = size.width,
                          .height = size.height,
                          .tolerance = 3 * tolerance,
                          .residual = weighted->plane};
    ss_device_launch(work->device, SS_KERNEL_ID_SsFlowResidual, &job, weighted->plane.area);
    g_autoptr(SsImage) trend = ss_floats_halved(weighted, 0);
    ss_image_replace(&trend, ss_floats_halved(trend, 0));
    ss_image_replace(&trend, ss_floats_blurred(trend, TREND_SIGMA / 4));
    ss_image_replace(&trend, ss_floats_without_holes(trend));
    ss_image_replace(&trend, ss_floats_resized_in(trend, ss_image_size(weighted), weighted->plane.area));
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

/* The residual on the finest level, then on the coarsest. */
static SsRecord *search_coarse_to_fine(SsWork *work, SsRequest request)
{
    const Search *search = request.user;
    const SsStaticAligner *aligner = search->aligner;
    SsFramePair pair = search->pair;
    pair.level += COARSER_LEVELS;
    pair.area = (SsArea){0};
    g_autoptr(SsRecord) found = ss_record_new(NULL, 0);
    found->images[1] =
        find_residual(work, aligner, pair,
                      ss_area_is_empty(aligner->area) ? ss_flow_of(aligner->residual, search->pair.level)
                                                      : ss_flow_of(aligner->broad, pair.level),
                      search->source_mask);
    found->images[0] = found->images[1] ? ss_image_ref(found->images[1]) : NULL;
    while (found->images[0] && pair.level > search->pair.level) {
        const SsFlow coarse = ss_flow_of(found->images[0], pair.level--);
        pair.wanted = aligner->nearby;
        pair.area = search->pair.area;
        ss_image_replace(&found->images[0], find_residual(work, aligner, pair, coarse, search->source_mask));
    }
    return found->images[0] ? g_steal_pointer(&found) : NULL;
}

/* Over a long way the cameras may be off by more than patches can find. */
static void follow_drift(SsWork *work, SsStaticAligner *aligner, int source, const SsImage *source_mask)
{
    if (abs(source - aligner->target) > DRIFT_DISTANCE && abs(source - aligner->last_source) > 1) {
        const SsPoint shift = ss_drift_between(work, (SsFramePair){aligner->frames, aligner->target, source},
                                               aligner->depth, aligner->target_mask, source_mask);
        if (ss_point_distance(shift, aligner->shift) > 0) {
            ss_static_aligner_clear(aligner);
        }
        aligner->shift = shift;
    }
    aligner->last_source = source;
}

static SsFramePair pair_of(const SsStaticAligner *aligner)
{
    const SsSize size = aligner->frames->size;
    return (SsFramePair){aligner->frames,
                         aligner->target,
                         aligner->last_source,
                         ss_matching_level(aligner->frames),
                         aligner->shift,
                         .area =
                             ss_area_is_empty(aligner->area)
                                 ? aligner->area
                                 : ss_area_grown(aligner->area, MATCHED_MARGIN * (float)size.width, size)};
}

static SsImage *whole_flow(SsWork *work, const SsStaticAligner *aligner, SsFramePair pair,
                           const SsImage *residual)
{
    g_autoptr(SsImage) predicted = ss_flow_grid_predict(work, pair, aligner->depth);
    return with_residual(pair, predicted, ss_flow_of(residual, pair.level));
}

/* Where the flow takes the aligner's area. */
static SsArea area_seen(SsWork *work, const SsStaticAligner *aligner, SsFramePair pair)
{
    const SsSize size = pair.frames->size;
    if (ss_area_is_empty(aligner->area)) {
        return ss_area_of(size);
    }
    g_autoptr(SsImage) nodes = whole_flow(work, aligner, pair, aligner->residual);
    g_autoptr(SsGrid) flow = ss_grid_from_image(nodes, ss_bounds_of_size(ss_image_size(nodes)));
    const float spacing = ss_flow_of(nodes, pair.level).spacing;
    const SsBounds own = ss_bounds_grown(ss_bounds_of_area(aligner->area), spacing);
    SsBounds seen = {0};
    SS_EACH_CELL (flow, x, y) {
        const SsPoint node = {(float)(x + nodes->plane.area.left) * spacing,
                              (float)(y + nodes->plane.area.top) * spacing};
        const SsPoint there = {node.x + *ss_grid_at(flow, 0, x, y), node.y + *ss_grid_at(flow, 1, x, y)};
        seen = ss_bounds_hold(own, node)
                   ? ss_bounds_united(seen, (SsBounds){there.x, there.y, there.x + 1, there.y + 1})
                   : seen;
    }
    return ss_area_round(ss_bounds_grown(seen, SEEN_MARGIN * (float)size.width + spacing), size);
}

bool ss_static_aligner_move_to(SsWork *work, SsStaticAligner *aligner, int source, const SsImage *source_mask)
{
    if (!ss_source_can_relate(work, aligner->frames, aligner->target, source)) {
        return false;
    }
    follow_drift(work, aligner, source, source_mask);
    SsFramePair pair = pair_of(aligner);
    aligner->key = ss_frame_pair_hash(pair, aligner->key);
    g_autoptr(SsRecord) found = ss_cached(work, search_coarse_to_fine,
                                          (SsRequest){.key = aligner->key,
                                                      .user = &(Search){aligner, pair, source_mask},
                                                      .keeping = SS_KEEP_WHILE_EDITING});
    if (!found) {
        return false;
    }
    ss_image_replace(&aligner->residual, ss_image_ref(found->images[0]));
    ss_image_replace(&aligner->broad, ss_image_ref(found->images[1]));
    aligner->seen = area_seen(work, aligner, pair);
    pair.level += COARSER_LEVELS;
    pair.area = (SsArea){0};
    g_autoptr(SsImage) nodes = whole_flow(work, aligner, pair, aligner->broad);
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
    g_autoptr(SsImage) unusable = ss_mask_with_screen(work, pair.frames, pair.source, input.mask);
    const SsArea area = ss_area_is_empty(aligner->area) ? ss_area_of(pair.frames->size) : aligner->area;
    SsImage *warped = ss_picture_in(work->device, pair.frames->size, area, input.picture->levels);
    SS_LAUNCH_IN(work->device, SsWarpStatic, area, .source = ss_picture_of(input.picture),
                 .depth = aligner->depth->plane, .source_depth = ss_plane_of(input.depth),
                 .views = ss_frame_pair_views(work, pair), .residual = ss_flow_of(residual, pair.level),
                 .tone = aligner->tone->plane, .wanted = ss_plane_of(aligner->wanted),
                 .source_mask = ss_plane_of(unusable), .warped = ss_picture_of(warped),
                 .alpha = ss_plane_of(input.alpha));
    return warped;
}

SsImage *ss_static_aligner_warp(SsWork *work, SsStaticAligner *aligner, int source,
                                const SsImage *source_mask)
{
    if (!ss_static_aligner_move_to(work, aligner, source, source_mask)) {
        return NULL;
    }
    g_autoptr(SsImage) picture = ss_area_is_empty(aligner->area)
                                     ? ss_source_picture(work, aligner->frames, source)
                                     : ss_source_picture_in(work, aligner->frames, source, aligner->seen);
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

SsImage *ss_views_consensus(SsViews *views, SsDevice *device, SsSize size, SsArea area)
{
    SsImage *result = ss_floats_in(device, size, area, 4);
    views->job.result = result->plane;
    ss_device_launch(device, SS_KERNEL_ID_SsConsensus, &views->job, area);
    return result;
}

void ss_views_note(SsWork *work, const SsViews *views, const SsImage *consensus)
{
    for (int i = 0; work->provenance && i < views->job.count; i++) {
        g_autoptr(SsImage) share = ss_floats_like(consensus, 1);
        SS_LAUNCH_IN(work->device, SsConsensusShare, share->plane.area, .view = views->job.views[i],
                     .consensus = consensus->plane, .share = share->plane, .weight = views->job.weights[i]);
        ss_provenance_note(work, (SsContribution){views->sources[i], SS_WEIGHT_OWN, share});
    }
}
