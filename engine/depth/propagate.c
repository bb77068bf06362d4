#include "engine/depth/propagate.h"

#include "engine/depth/sweep.h"
#include "engine/frames/relay.h"

#define ANCHOR_SPACING 6

/* A request's variant. */
enum { BLENDED, ANCHOR };

static const SsRelay relay;

static int anchor_frame(const SsSolvedFrame *solved, int number)
{
    return CLAMP(solved->shot_first + number * ANCHOR_SPACING, solved->shot_first, solved->shot_last);
}

static bool prepare_donor(SsWork *work, const SsSource *footage, int frame, int anchor, const SsImage *depth,
                          SsDepthDonor *donor, GPtrArray *held)
{

    g_autoptr(SsImage) picture = ss_source_thumbnail(work, footage, anchor, SS_SWEEP_PIXELS);
    if (!picture) {
        return false;
    }
    const SsSize size = ss_image_size(depth);

    SsImage *nearest = ss_floats_filled(work->device, size, 1, 0);
    *donor = (SsDepthDonor){depth->plane,
                            nearest->plane,
                            ss_picture_of(picture),
                            ss_source_views(work, footage, size, frame, anchor),
                            ss_source_views(work, footage, size, anchor, frame),
                            donor->weight};
    SS_LAUNCH_OVER(work->device, SsDepthScatter, size, .depth = depth->plane, .views = donor->back,
                   .nearest = nearest->plane);
    g_ptr_array_add(held, nearest);

    g_ptr_array_add(held, g_steal_pointer(&picture));
    return true;
}

static SsImage *blend_anchors(SsWork *work, const SsSource *footage, int frame, SsRelayStep *step)
{
    const SsSolvedFrame solved = ss_source_solved(work, footage, frame);
    const int middle = (frame - solved.shot_first + ANCHOR_SPACING / 2) / ANCHOR_SPACING;
    const float past = ((float)(frame - solved.shot_first) + 0.5F) / ANCHOR_SPACING - (float)middle;
    const SsLadder ladder = ss_sweep_ladder(solved, SS_SWEEP_RUNGS);
    /* A quadratic B-spline. */
    SsDepthBlend blend = {.donors = {{.weight = ss_square(0.5F - past) / 2},
                                     {.weight = 0.75F - past * past},
                                     {.weight = ss_square(0.5F + past) / 2}},
                          .count = SS_DEPTH_DONORS,
                          .tolerance = 2 * ladder.step};
    /* A worker that would wait for another's sweep does the next one meanwhile. */
    for (int number = middle - 1; number <= middle + 2; number++) {
        ss_relay_prefetch(work, &relay, (SsRequest){footage, anchor_frame(&solved, number), ANCHOR});
    }
    g_autoptr(GPtrArray) held = ss_image_list_new();
    g_autoptr(SsImage) picture = ss_source_thumbnail(work, footage, frame, SS_SWEEP_PIXELS);
    for (int i = 0; i < SS_DEPTH_DONORS; i++) {
        const SsRecord *anchor = ss_relay_parent(work, step, i);
        if (!anchor || !prepare_donor(work, footage, frame, step->parents.requests[i].frame,
                                      anchor->images[0], &blend.donors[i], held)) {
            return NULL;
        }
    }
    g_autoptr(SsImage) depth = ss_floats_new(work->device, ss_image_size(picture), SS_DEPTH_LAYERS);
    blend.picture = ss_picture_of(picture);
    blend.depth = depth->plane;
    ss_device_launch(work->device, SS_KERNEL_ID_SsDepthBlend, &blend, depth->plane.area);
    const SsSmoothingPass passes[] = {{4, 300}, {1, 1}};
    return ss_depth_smoothed(depth, picture, ladder, passes, G_N_ELEMENTS(passes));
}

static bool is_as_the_paper(const SsWork *work)
{
    return ss_scene_settings(work->scene)->depth_method == SS_DEPTH_METHOD_PAPER;
}

static SsParents nearest_anchors(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    const int middle = (request.frame - solved.shot_first + ANCHOR_SPACING / 2) / ANCHOR_SPACING;
    SsParents parents = {0};
    for (int i = 0; request.variant == BLENDED && !is_as_the_paper(work) && i < SS_DEPTH_DONORS; i++) {
        ss_parents_add(&parents, (SsRequest){request.source, .variant = ANCHOR},
                       anchor_frame(&solved, middle + i - 1));
    }
    return parents;
}

static SsRecord *find(SsWork *work, SsRequest request, SsRelayStep *step)
{
    if (request.variant == ANCHOR) {
        return ss_record_of_image(ss_sweep_best(work, request.source, request.frame));
    }
    g_autoptr(SsImage) found = is_as_the_paper(work)
                                   ? ss_sweep_as_the_paper(work, request.source, request.frame)
                                   : blend_anchors(work, request.source, request.frame, step);
    if (!found) {
        return NULL;
    }
    SsImage *packed = ss_image_new(work->device, SS_ELEMENT_INT, found->plane.width, found->plane.height, 1);
    SS_LAUNCH_OVER(work->device, SsDepthPack, found->plane, .depth = found->plane, .packed = packed->plane);
    return ss_record_of_image(packed);
}

/* Named after the cameras that it was found with, since a project may bring its own. */
static SsShelf in_archive(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    SsShelf shelf = {ss_scene_archive(work->scene)->of_solve};
    g_snprintf(shelf.name, sizeof shelf.name, "%s-%06d-%016" G_GINT64_MODIFIER "x",
               request.variant == ANCHOR ? "anchor" : (is_as_the_paper(work) ? "depth-paper" : "depth-best"),
               request.frame, ss_hash_bytes(0, &solved, sizeof solved));
    return shelf;
}

static const SsRelay relay = {nearest_anchors, find, in_archive};

SsImage *ss_depth_propagate(SsWork *work, const SsSource *footage, int frame)
{
    g_autoptr(SsRecord) found =
        ss_relayed(work, &relay, (SsRequest){footage, frame, BLENDED, .keeping = SS_KEEP_NOT});
    if (!found) {
        return NULL;
    }
    /* Fresh depth is rounded as saved depth is, so that the archive never changes a result. */
    SsImage *depth = ss_floats_like(found->images[0], SS_DEPTH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsDepthUnpack, depth->plane, .depth = depth->plane,
                   .packed = found->images[0]->plane);
    return depth;
}
