#include "engine/effects/remove/hidden_depth.h"

#include "engine/depth/sweep.h"
#include "engine/effects/remove/hole.h"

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

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    const SsStage *stage = ss_stage_of(request.source);
    const int frame = request.frame;
    static const int distances[] = {-30, -18, -11, -6, 6, 11, 18, 30};
    const SsSolvedFrame solved = ss_source_solved(work, stage->input, frame);
    const SsSize size = ss_size_within(stage->output.size, SS_SWEEP_PIXELS);
    g_autoptr(SsImage) own = small_depth(work, stage->input, frame, size);
    if (solved.motion != SS_MOTION_MOVES) {
        return g_steal_pointer(&own);
    }
    g_autoptr(SsImage) offers = ss_floats_filled(work->device, size, G_N_ELEMENTS(distances), 0);
    for (int i = 0, previous = -1; i < offers->plane.layers; i++) {
        const int source = CLAMP(frame + distances[i], solved.shot_first, solved.shot_last);
        g_autoptr(SsImage) depth = source != previous ? small_depth(work, stage->input, source, size) : NULL;
        g_autoptr(SsImage) excluded =
            depth ? ss_cached_image(work, make_depth_hole, (SsRequest){&stage->output, source}) : NULL;
        if (excluded) {
            SS_LAUNCH_OVER(work->device, SsDepthScatter, size, depth->plane,
                           ss_source_views(work, stage->input, size, source, frame),
                           ss_plane_layers(offers->plane, i, 1), excluded->plane);
        }
        previous = source;
    }
    g_autoptr(SsImage) hole = ss_cached_image(work, make_depth_hole, (SsRequest){&stage->output, frame});
    if (!hole) {
        return NULL;
    }
    g_autoptr(SsImage) voted = ss_floats_new(work->device, size, SS_DEPTH_LAYERS + 1);
    SS_LAUNCH_OVER(work->device, SsDepthVote, size, offers->plane, own->plane, hole->plane, voted->plane);
    return ss_floats_without_holes(voted);
}

SsImage *ss_hidden_depth(SsWork *work, const SsStage *stage, int frame)
{
    return ss_cached_image(work, make_depth, (SsRequest){&stage->output, frame});
}
