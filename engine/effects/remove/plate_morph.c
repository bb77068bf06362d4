#include "engine/effects/remove/plate_morph.h"

#include "engine/effects/remove/hidden_depth.h"
#include "engine/effects/remove/hole.h"
#include "engine/effects/remove/nudge.h"
#include "engine/frames/provenance.h"

typedef struct {
    const SsStaticAligner *aligner;
    SsWarpInput input;
    SsImage *depth, *warped;
    int frame;
} Warp;

static void meet(SsWork *work, const SsTarget *target, Warp warps[2], float share)
{
    g_autoptr(SsGrid) offset = ss_offset_between(warps[0].warped, warps[1].warped, target->bounds);
    for (int i = 0; i < 2; i++) {
        g_autoptr(SsImage) nudge = ss_nudge_of(warps[i].aligner, offset, i ? 1 - share : -share);
        SsWarpInput input = warps[i].input;
        input.nudge = nudge;
        ss_image_replace(&warps[i].warped, ss_static_aligner_resample(work, warps[i].aligner, input));
    }
}

static bool begin_warp(SsWork *work, SsTarget *target, int frame, const SsImage *plate, Warp *warp)
{
    SsStaticAligner *aligner = &target->aligners[frame > target->frame];
    g_autoptr(SsImage) hole = ss_hole_soft(work, target->stage, frame);
    SsImage *depth = hole && ss_static_aligner_move_to(work, aligner, frame, hole)
                         ? ss_hidden_depth(work, target->stage, frame)
                         : NULL;
    if (depth) {
        *warp = (Warp){aligner,
                       {plate, depth, .alpha = ss_floats_filled(work->device, ss_image_size(plate), 1, 0)},
                       depth,
                       .frame = frame};
        warp->warped = ss_static_aligner_resample(work, aligner, warp->input);
    }
    return depth != NULL;
}

static void note(SsWork *work, const SsTarget *target, const SsImage *origin, int frame, float weight)
{
    g_autoptr(SsImage) share = ss_floats_filled(work->device, ss_image_size(origin), 1, 0);
    SS_LAUNCH_OVER(work->device, SsMaskUnite, share->plane, share->plane,
                   ss_plane_layers(origin->plane, SS_ORIGIN_PLATE, 1), weight, false);
    ss_provenance_note(work, (SsContribution){frame, SS_WEIGHT_OWN, share, .depth = target->depth});
}

void ss_plate_pair_underlay(SsWork *work, SsTarget *target, const SsPlatePair *pair, SsImage *behind,
                            SsImage *origin)
{
    Warp warps[2] = {0};
    SsUnderlayPlates job = {.weights = {1, 1}, .behind = behind->plane, .origin = origin->plane};
    for (int i = 0; i < pair->count; i++) {
        job.count +=
            pair->plates[i] && begin_warp(work, target, pair->frames[i], pair->plates[i], &warps[job.count]);
    }
    if (job.count == 2) {
        job.weights[1] =
            (float)(target->frame - pair->frames[0]) / (float)(pair->frames[1] - pair->frames[0]);
        job.weights[0] = 1 - job.weights[1];
        meet(work, target, warps, job.weights[1]);
    }
    for (int i = 0; i < job.count; i++) {
        job.plates[i] = ss_picture_of(warps[i].warped);
        job.real[i] = warps[i].input.alpha->plane;
    }
    ss_device_launch(work->device, SS_KERNEL_ID_SsUnderlayPlates, &job, behind->plane.area);
    for (int i = 0; i < job.count; i++) {
        if (work->provenance) {
            note(work, target, origin, warps[i].frame, job.weights[i]);
        }
        ss_image_unref(warps[i].warped);
        ss_image_unref(warps[i].depth);
        ss_image_unref(warps[i].input.alpha);
    }
}
