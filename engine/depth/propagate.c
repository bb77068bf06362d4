#include "engine/depth/propagate.h"

#include "engine/depth/disk_cache.h"
#include "engine/depth/sweep.h"

#define ANCHOR_SPACING 6

/* Kept on disk, or a small --memory would have it swept again for every frame. */
static SsImage *make_anchor(SsWork *work, const SsSource *footage, int frame, int unused G_GNUC_UNUSED)
{
    SsImage *depth =
        ss_floats_new(work->device, ss_size_within(footage->size, SS_SWEEP_PIXELS), SS_DEPTH_LAYERS);
    if (!ss_depth_cache_load(work, "anchor", frame, depth)) {
        ss_image_replace(&depth, ss_sweep_best(work, footage, frame));
        if (depth) {
            ss_depth_cache_save(work, "anchor", frame, depth);
        }
    }
    return depth;
}

static int anchor_frame(const SsSolvedFrame *solved, int number)
{
    return CLAMP(solved->shot_first + number * ANCHOR_SPACING, solved->shot_first, solved->shot_last);
}

static bool prepare_donor(SsWork *work, const SsSource *footage, int frame, int anchor, SsDepthDonor *donor,
                          GPtrArray *held)
{
    g_autoptr(SsImage) depth = ss_source_cached(work, footage, make_anchor, anchor, 0);
    g_autoptr(SsImage) picture = ss_source_thumbnail(work, footage, anchor, SS_SWEEP_PIXELS);
    if (!picture) {
        return false;
    }
    const SsSize size = ss_image_size(depth);

    SsImage *nearest = ss_floats_filled(work->device, size, 1, 0);
    *donor = (SsDepthDonor){depth->plane,
                            nearest->plane,
                            ss_picture_of(picture),
                            ss_work_views(work, size, frame, anchor),
                            ss_work_views(work, size, anchor, frame),
                            donor->weight};
    SS_LAUNCH_OVER(work->device, SsDepthScatter, size, depth->plane, donor->back, nearest->plane);
    g_ptr_array_add(held, nearest);
    g_ptr_array_add(held, g_steal_pointer(&depth));
    g_ptr_array_add(held, g_steal_pointer(&picture));
    return true;
}

SsImage *ss_depth_propagate(SsWork *work, const SsSource *footage, int frame)
{
    const SsSolvedFrame *solved = ss_work_solved(work, frame);
    const int middle = (frame - solved->shot_first + ANCHOR_SPACING / 2) / ANCHOR_SPACING;
    const float past = ((float)(frame - solved->shot_first) + 0.5F) / ANCHOR_SPACING - (float)middle;
    const SsLadder ladder = ss_sweep_ladder(solved, SS_SWEEP_RUNGS);
    /* A quadratic B-spline. */
    SsDepthBlend blend = {.donors = {{.weight = ss_square(0.5F - past) / 2},
                                     {.weight = 0.75F - past * past},
                                     {.weight = ss_square(0.5F + past) / 2}},
                          .count = SS_DEPTH_DONORS,
                          .tolerance = 2 * ladder.step};
    /* A worker that would wait for another's sweep does the next one meanwhile. */
    for (int number = middle - 1; number <= middle + 2; number++) {
        ss_source_prefetch(work, footage, make_anchor, anchor_frame(solved, number), 0);
    }
    g_autoptr(GPtrArray) held = ss_image_list_new();
    g_autoptr(SsImage) picture = ss_source_thumbnail(work, footage, frame, SS_SWEEP_PIXELS);
    for (int i = 0; i < SS_DEPTH_DONORS; i++) {
        if (!prepare_donor(work, footage, frame, anchor_frame(solved, middle + i - 1), &blend.donors[i],
                           held)) {
            return NULL;
        }
    }
    g_autoptr(SsImage) depth = ss_floats_new(work->device, ss_image_size(picture), SS_DEPTH_LAYERS);
    blend.picture = ss_picture_of(picture);
    blend.depth = depth->plane;
    ss_device_launch(work->device, SS_KERNEL_ID_SsDepthBlend, &blend, depth->plane.width,
                     depth->plane.height);
    const SsSmoothingPass passes[] = {{4, 300}, {1, 1}};
    return ss_depth_smoothed(depth, picture, ladder, passes, G_N_ELEMENTS(passes));
}
