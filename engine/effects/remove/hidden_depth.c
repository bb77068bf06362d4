#include "engine/effects/remove/hidden_depth.h"

#include "engine/depth/sweep.h"
#include "engine/effects/remove/hole.h"

/* In a depth map's pixels: the surroundings from which a gap is filled. */
#define FILL_MARGIN 8

/* Depth spills a little past an object's edge. */
static SsImage *make_depth_hole(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    g_autoptr(SsImage) small = ss_hole_small(work, stage, request.frame);
    return small ? ss_floats_dilated(small, 3) : NULL;
}

static SsImage *small_depth(SsWork *work, const SsSource *input, int frame, SsSize size)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, input, frame);
    return depth ? ss_floats_resized(depth, size) : NULL;
}

/* Where a source shows what may lie behind the hole, at any distance up to the scene's nearest. */
static SsArea area_seen_from(SsWork *work, const SsSource *input, const SsImage *hole, int frame, int source)
{
    const SsSize size = ss_image_size(hole);
    const SsViewPair views = ss_source_views(work, input, size, frame, source);
    const SsBounds bounds = ss_bounds_of_area(hole->plane.area);
    const float nearest = 1.5F * ss_source_solved(work, input, frame).nearest;
    SsBounds seen = {0};
    for (int corner = 0; corner < 8; corner++) {
        const SsSighting there =
            ss_view_pair_carry(&views, corner & 1 ? bounds.left : bounds.right,
                               corner & 2 ? bounds.top : bounds.bottom, corner & 4 ? nearest : 0);
        seen = ss_bounds_united(seen, there.in_front ? (SsBounds){there.x, there.y, there.x + 1, there.y + 1}
                                                     : ss_bounds_of_size(size));
    }
    return ss_area_round(ss_bounds_grown(seen, FILL_MARGIN), size);
}

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const int frame = request.frame;
    static const int distances[] = {-30, -18, -11, -6, 6, 11, 18, 30};
    const SsSolvedFrame solved = ss_source_solved(work, stage->input, frame);
    const SsSize size = ss_size_within(stage->output.size, SS_SWEEP_PIXELS);
    g_autoptr(SsImage) own = small_depth(work, stage->input, frame, size);
    g_autoptr(SsImage) hole = ss_cached_image(work, make_depth_hole, (SsRequest){&stage->output, frame});
    if (!hole || solved.motion != SS_MOTION_MOVES) {
        return g_steal_pointer(&own);
    }
    const SsArea area = ss_area_grown(hole->plane.area, FILL_MARGIN, size);
    g_autoptr(SsImage) offers = ss_floats_zeroed_in(work->device, size, area, G_N_ELEMENTS(distances));
    for (int i = 0, previous = -1; i < offers->plane.layers; i++) {
        const int source = CLAMP(frame + distances[i], solved.shot_first, solved.shot_last);
        g_autoptr(SsImage) depth = source != previous ? small_depth(work, stage->input, source, size) : NULL;
        g_autoptr(SsImage) excluded =
            depth ? ss_cached_image(work, make_depth_hole, (SsRequest){&stage->output, source}) : NULL;
        if (excluded) {
            SS_LAUNCH_IN(work->device, SsDepthScatter,
                         area_seen_from(work, stage->input, hole, frame, source), .depth = depth->plane,
                         .views = ss_source_views(work, stage->input, size, source, frame),
                         .nearest = ss_plane_layers(offers->plane, i, 1), .excluded = excluded->plane);
        }
        previous = source;
    }
    g_autoptr(SsImage) voted = ss_floats_like(offers, SS_DEPTH_LAYERS + 1);
    SS_LAUNCH_IN(work->device, SsDepthVote, area, .offers = offers->plane, .own = own->plane,
                 .hole = hole->plane, .result = voted->plane);
    ss_image_replace(&voted, ss_floats_without_holes(voted));
    SsImage *depth = ss_floats_like(own, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsStretch, size, .from = own->plane, .to = depth->plane);
    SS_LAUNCH_IN(work->device, SsStretch, area, .from = voted->plane, .to = depth->plane);
    return depth;
}

SsImage *ss_hidden_depth(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_depth, (SsRequest){&stage->output, frame});
}
