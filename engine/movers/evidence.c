#include "engine/movers/evidence.h"

#include "engine/gather/noise.h"
#include "engine/gather/static_warp.h"

/* Of the width: how far thin parts may stick out from what is seen to move. */
#define LIMB 0.045F

static SsImage *find_background(SsWork *work, const SsSource *small, int frame, int direction,
                                const SsImage *depth)
{
    static const int distances[] = {4, 9, 16, 28};
    const SsSolvedFrame solved = ss_source_solved(work, small, frame);
    g_auto(SsStaticAligner) aligner = {small, frame, depth, .key = ss_hash_text(0, "movers")};
    g_auto(SsViews) views = {0};
    for (size_t i = 0; i < G_N_ELEMENTS(distances); i++) {
        const int source = frame + direction * distances[i];
        if (source >= solved.shot_first && source <= solved.shot_last) {
            /* A slow mover still covers its place in the nearest frame. */
            const float vote = i == 0 ? 0.5F : 1;
            ss_views_add(&views, source, ss_static_aligner_warp(work, &aligner, source, NULL), vote, vote);
        }
    }
    return ss_views_consensus(&views, work->device, small->size, ss_area_of(small->size));
}

/* The longer span finds what is slow or has paused, the shorter what is too fast to follow far. */
static SsImage *find_own_motion(SsWork *work, const SsSource *small, int frame, const SsImage *depth)
{
    static const int spans[] = {2, 5};
    const SsSolvedFrame solved = ss_source_solved(work, small, frame);
    g_auto(SsAligner) earlier = ss_aligner_start(small, frame, -1);
    g_auto(SsAligner) later = ss_aligner_start(small, frame, 1);
    g_autoptr(SsImage) motion = ss_floats_filled(work->device, small->size, 1, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(spans); i++) {
        const SsWindow window = {MAX(solved.shot_first, frame - spans[i]),
                                 MIN(solved.shot_last, frame + spans[i])};
        while (ss_aligner_step(work, &earlier, window) || ss_aligner_step(work, &later, window)) {
        }
        SS_LAUNCH_OVER(work->device, SsOwnMotion, small->size, .flows = {earlier.flow, later.flow},
                       .views = {ss_source_views(work, small, small->size, frame, earlier.source),
                                 ss_source_views(work, small, small->size, frame, later.source)},
                       .depth = depth->plane, .motion = motion->plane, .slack = 0.5F * (float)spans[i]);
    }
    /* Stray patches go; bodies stay. */
    ss_image_replace(&motion, ss_floats_dilated(motion, -2));
    return ss_floats_dilated(motion, 2);
}

SsImage *ss_motion_evidence(SsWork *work, const SsSource *small, int frame, const SsImage *limit)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, small, frame);
    g_autoptr(SsImage) depth = ss_source_depth(work, small, frame);
    SsNoise noise;
    if (!depth || !ss_noise_estimate(work, small, frame, &ss_opponent_planes, &noise)) {
        return NULL;
    }
    ss_image_replace(&depth, ss_floats_resized(depth, small->size));
    g_autoptr(SsImage) before = find_background(work, small, frame, -1, depth);
    g_autoptr(SsImage) after = find_background(work, small, frame, 1, depth);
    g_autoptr(SsImage) motion = find_own_motion(work, small, frame, depth);
    g_autoptr(SsImage) near_motion = ss_floats_dilated(motion, LIMB * (float)small->size.width);
    g_autoptr(SsImage) core = ss_floats_dilated(motion, -4);
    g_autoptr(SsImage) evidence = ss_floats_new(work->device, small->size, 1);
    SS_LAUNCH_OVER(work->device, SsMoverEvidence, small->size, .picture = ss_picture_of(picture),
                   .backgrounds = {before->plane, after->plane}, .motion = motion->plane,
                   .near_motion = near_motion->plane, .core = core->plane, .limit = ss_plane_of(limit),
                   .evidence = evidence->plane, .noise = 3 * ss_square(ss_noise_sigma(&noise, 128)));
    return ss_floats_blurred(evidence, 1.3F);
}
