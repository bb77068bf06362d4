#include "engine/effects/remove/plate_morph.h"

#include "engine/effects/remove/hidden_depth.h"
#include "engine/effects/remove/hole.h"
#include "engine/effects/remove/nudge.h"
#include "engine/frames/provenance.h"

typedef struct {
    const SsStaticAligner *aligner;
    SsWarpInput input;
    SsImage *picture, *depth, *others, *warped;
    int frame;
} Warp;

static void meet(SsWork *work, const SsTarget *target, Warp warps[2], float share)
{
    g_autoptr(SsGrid) offset = ss_offset_between(work, warps[0].warped, warps[1].warped, target->bounds);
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
    g_autoptr(SsImage) hole = ss_hole(work, target->stage, frame, SS_HOLE_SOFT);
    SsImage *depth = hole && ss_static_aligner_move_to(work, aligner, frame, hole)
                         ? ss_hidden_depth(work, target->stage, frame)
                         : NULL;
    g_autoptr(SsImage) original =
        depth ? ss_source_picture_in(work, aligner->frames, frame, aligner->seen) : NULL;
    if (!original) {
        ss_image_unref(depth);
        return false;
    }
    SsImage *picture = ss_plate_of_picture(original, aligner->seen);
    ss_picture_paste(picture, plate);
    SsImage *others = ss_hole(work, target->stage, frame, SS_HOLE_OTHERS);
    *warp = (Warp){aligner,
                   {picture, depth, others,
                    .alpha = ss_floats_zeroed_in(work->device, ss_image_size(plate), aligner->area, 1)},
                   picture,
                   depth,
                   others,
                   .frame = frame};
    warp->warped = ss_static_aligner_resample(work, aligner, warp->input);
    return true;
}

static void note(SsWork *work, const SsTarget *target, const SsImage *origin, int frame, float weight)
{
    const SsImage from_plates = ss_image_layers(origin, SS_ORIGIN_PLATE, 1);
    g_autoptr(SsImage) share = ss_masks_united(NULL, &from_plates, weight);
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
        ss_image_unref(warps[i].picture);
        ss_image_unref(warps[i].depth);
        ss_image_unref(warps[i].others);
        ss_image_unref(warps[i].input.alpha);
    }
}

SsImage *ss_plate_of_picture(const SsImage *picture, SsArea area)
{
    SsImage *plate = ss_picture_in(picture->device, ss_image_size(picture), area, picture->levels);
    SS_LAUNCH_IN(picture->device, SsPaintOver, area, .paint = ss_picture_of(picture),
                 .under = ss_picture_of(picture), .result = ss_picture_of(plate));
    return plate;
}
