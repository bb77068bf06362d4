#include "engine/depth/depth.h"

#include "engine/depth/disk_cache.h"
#include "engine/depth/imported.h"
#include "engine/depth/propagate.h"
#include "engine/depth/sweep.h"
#include "engine/frames/decoded.h"

static SsImage *make_depth(SsWork *work, const SsSource *footage, int frame, int unused G_GNUC_UNUSED)
{
    if (ss_work_solved(work, frame)->motion != SS_MOTION_MOVES) {
        return ss_depth_far(work->device);
    }
    const SsDepthMethod method = ss_scene_settings(work->scene)->depth_method;
    const SsSize size =
        method == SS_DEPTH_METHOD_PAPER ? footage->size : ss_size_within(footage->size, SS_SWEEP_PIXELS);
    g_autofree char *kind = g_strconcat("depth-", ss_depth_method_names[method], NULL);
    g_autoptr(SsImage) packed = ss_image_new(work->device, SS_ELEMENT_INT, size.width, size.height, 1);
    if (!ss_depth_cache_load(work, kind, frame, packed)) {
        g_autoptr(SsImage) found = method == SS_DEPTH_METHOD_PAPER
                                       ? ss_sweep_as_the_paper(work, footage, frame)
                                       : ss_depth_propagate(work, footage, frame);
        if (!found) {
            return NULL;
        }
        SS_LAUNCH_OVER(work->device, SsDepthPack, size, found->plane, packed->plane);
        ss_depth_cache_save(work, kind, frame, packed);
    }
    /* Fresh depth is rounded as saved depth is, so that the cache never changes a result. */
    SsImage *depth = ss_floats_new(work->device, size, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsDepthUnpack, size, depth->plane, packed->plane);
    return depth;
}

static SsImage *make_imported(SsWork *work, const SsSource *footage G_GNUC_UNUSED, int frame,
                              int unused G_GNUC_UNUSED)
{
    return ss_depth_as_imported(work, frame);
}

SsImage *ss_depth_of_footage(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return ss_source_cached(work, &footage, ss_depth_is_imported(work, frame) ? make_imported : make_depth,
                            frame, 0);
}

SsImage *ss_depth_as_found(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    return ss_source_cached(work, &footage, make_depth, frame, 0);
}

static SsImage *depth_of_source(SsWork *work, const SsSource *footage G_GNUC_UNUSED, int frame)
{
    return ss_depth_of_footage(work, frame);
}

SsSource ss_source_of_footage(const SsScene *scene)
{
    static const SsSourceType type = {ss_source_decode, depth_of_source};
    return (SsSource){&type, NULL, ss_scene_info(scene)->size, ss_hash_text(0, "footage")};
}
