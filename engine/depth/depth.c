#include "engine/depth/depth.h"

#include "engine/depth/carry.h"
#include "engine/depth/given.h"
#include "engine/depth/saved.h"
#include "engine/depth/sweep.h"

static SsImage *far_depth(SsDevice *device)
{
    return ss_floats_filled(device, (SsSize){2, 2}, SS_DEPTH_LAYERS, 1 / SS_FAR);
}

static SsImage *make_depth(SsWork *work, const SsStage *footage, int frame, int unused G_GNUC_UNUSED)
{
    if (ss_work_solved(work, frame)->motion != SS_MOTION_MOVES) {
        return far_depth(work->device);
    }
    const SsDepthMethod method = ss_scene_settings(work->scene)->depth_method;
    const SsSize size =
        method == SS_DEPTH_METHOD_PAPER ? footage->size : ss_size_within(footage->size, SS_SWEEP_PIXELS);
    g_autofree char *kind = g_strconcat("depth-", ss_depth_method_names[method], NULL);
    g_autoptr(SsImage) packed = ss_image_new(work->device, SS_ELEMENT_INT, size.width, size.height, 1);
    if (!ss_saved_depth_load(work, kind, frame, packed)) {
        g_autoptr(SsImage) found = method == SS_DEPTH_METHOD_PAPER
                                       ? ss_sweep_as_the_paper(work, footage, frame)
                                       : ss_depth_carry_from_anchors(work, footage, frame);
        if (!found) {
            return NULL;
        }
        SS_LAUNCH_OVER(work->device, SsDepthPack, size, found->plane, packed->plane);
        ss_saved_depth_save(work, kind, frame, packed);
    }
    /* Fresh depth is rounded as saved depth is, so that the cache never changes a result. */
    SsImage *depth = ss_floats_new(work->device, size, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsDepthUnpack, size, depth->plane, packed->plane);
    return depth;
}

static SsImage *make_given(SsWork *work, const SsStage *footage G_GNUC_UNUSED, int frame,
                           int unused G_GNUC_UNUSED)
{
    return ss_depth_as_given(work, frame);
}

SsImage *ss_depth_of_footage(SsWork *work, int frame)
{
    const SsStage footage = ss_stage_of_footage(work->scene);
    return ss_stage_cached(work, &footage, ss_depth_is_given(work, frame) ? make_given : make_depth, frame,
                           0);
}

SsImage *ss_depth_as_found(SsWork *work, int frame)
{
    const SsStage footage = ss_stage_of_footage(work->scene);
    return ss_stage_cached(work, &footage, make_depth, frame, 0);
}

SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture)
{
    const SsSize size = ss_image_size(picture);
    if (depth->plane.width == size.width && depth->plane.height == size.height) {
        return ss_image_ref(depth);
    }
    g_autoptr(SsImage) guide = ss_picture_shrunk(picture, ss_image_size(depth));
    SsImage *fitted = ss_floats_new(depth->device, size, SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(depth->device, SsDepthEnlarge, size, depth->plane, ss_picture_of(guide),
                   ss_picture_of(picture), fitted->plane);
    return fitted;
}
