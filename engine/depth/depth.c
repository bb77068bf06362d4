#include "engine/depth/depth.h"

#include "engine/depth/imported.h"
#include "engine/depth/propagate.h"
#include "engine/depth/sweep.h"
#include "engine/frames/decoded.h"

static SsImage *make_depth(SsWork *work, SsRequest request)
{
    return ss_source_solved(work, request.source, request.frame).motion == SS_MOTION_MOVES
               ? ss_depth_propagate(work, request.source, request.frame)
               : ss_depth_far(work->device);
}

static SsImage *make_imported(SsWork *work, SsRequest request)
{
    return ss_depth_as_imported(work, request.frame);
}

SsImage *ss_depth_of_footage(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return ss_cached_image(work, ss_depth_is_imported(work, frame) ? make_imported : make_depth,
                           (SsRequest){&footage, frame});
}

SsImage *ss_depth_as_found(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return ss_cached_image(work, make_depth, (SsRequest){&footage, frame});
}

static SsImage *depth_of_source(SsWork *work, const SsSource *footage G_GNUC_UNUSED, int frame)
{
    return ss_depth_of_footage(work, frame);
}

SsSource ss_source_of_footage(const SsScene *scene)
{
    static const SsSourceType type = {.depth = depth_of_source};
    return ss_source_derived(ss_scene_decoded(scene), &type, "footage");
}
