#include "engine/effects/retime/steps.h"

#include "engine/motion/align.h"
#include "engine/motion/optical_flow.h"

/* In cells of eight pixels of the matching level. The search costs its square. */
#define WIDE_REACH 9

static SsImage *make_colours(SsWork *work, SsRequest request)
{
    const int spacing = SS_FLOW_STRIDE << (ss_matching_level(request.source) + 1);
    const SsSize size = request.source->size;
    const SsSource small = ss_source_resized(
        request.source, (SsSize){ss_divide_up(size.width, spacing), ss_divide_up(size.height, spacing)});
    g_autoptr(SsImage) picture = ss_source_picture(work, &small, request.frame);
    return picture ? ss_picture_opponent(picture) : NULL;
}

/* The aligner's nodes, with whatever a wide search fits better. */
static SsImage *with_fast_things(SsWork *work, const SsAligner *aligner)
{
    const SsFramePair pair = {aligner->frames, aligner->target, aligner->source, aligner->level};
    const SsFramePair coarse = {pair.frames, pair.target, pair.source, pair.level + 1,
                                .is_first_guess = true};
    g_autoptr(SsImage) target = ss_cached_image(work, make_colours, (SsRequest){pair.frames, pair.target});
    g_autoptr(SsImage) source = ss_cached_image(work, make_colours, (SsRequest){pair.frames, pair.source});
    if (!target || !source) {
        return NULL;
    }
    g_autoptr(SsImage) found = ss_flow_grid_new(work->device, coarse, 2);
    SS_LAUNCH_OVER(work->device, SsSearchWidely, found->plane, .target = target->plane,
                   .source = source->plane, .flow = aligner->flow, .found = ss_flow_of(found, coarse.level),
                   .reach = WIDE_REACH);
    ss_image_replace(&found, ss_flow_grid_match(work, coarse, found, found, 3, 1));
    if (!found) {
        return NULL;
    }
    ss_image_replace(&found, ss_flow_grid_relax(found, coarse));
    ss_image_replace(&found, ss_floats_resized(found, ss_image_size(aligner->nodes)));
    g_autoptr(SsImage) matches = ss_flow_grid_match(work, pair, aligner->nodes, found, 2, 2);
    return matches ? ss_flow_grid_relax(matches, pair) : NULL;
}

static SsImage *make_step(SsWork *work, SsRequest request)
{
    g_auto(SsAligner) aligner = ss_aligner_start(request.source, request.frame, request.variant);
    g_autoptr(SsImage) nodes = ss_aligner_step(work, &aligner, (SsWindow){0, request.source->frames - 1})
                                   ? with_fast_things(work, &aligner)
                                   : NULL;
    g_autoptr(SsImage) target = ss_brightness_level(work, request.source, request.frame, aligner.level);
    g_autoptr(SsImage) source = ss_brightness_level(work, request.source, aligner.source, aligner.level);
    if (!nodes || !target || !source) {
        return NULL;
    }
    SsImage *step = ss_floats_new(work->device, ss_size_halved(ss_image_size(source)), SS_STEP_LAYERS);
    SS_LAUNCH_OVER(work->device, SsSharpenStep, step->plane, .target = target->plane, .source = source->plane,
                   .flow = ss_flow_of(nodes, aligner.level), .step = step->plane,
                   .scale = (float)(1 << aligner.level));
    return step;
}

SsImage *ss_step_from(SsWork *work, const SsSource *frames, int frame, int direction)
{
    return ss_cached_image(work, make_step, (SsRequest){frames, frame, direction});
}

void ss_step_prefetch(SsWork *work, const SsSource *frames, int frame, int direction)
{
    ss_prefetch_image(work, make_step, (SsRequest){frames, frame, direction});
}
