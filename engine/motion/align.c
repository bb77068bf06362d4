#include "engine/motion/align.h"

#include "engine/motion/optical_flow.h"

#define SMALLEST_LEVEL_SIDE 20
#define TONE_PIXELS 2500

/* Searches from where `first` and then `second` lead; or from the scene's prediction, if `first` has no data.
 */
static SsImage *refine(SsWork *work, SsFramePair pair, SsFlow first, SsFlow second, int steps, int borrow)
{
    g_autoptr(SsImage) depth = ss_source_depth(work, pair.frames, pair.target);
    if (!depth) {
        return NULL;
    }
    g_autoptr(SsImage) guess = ss_flow_grid_new(work->device, pair, 2);
    g_autoptr(SsImage) predicted =
        first.nodes.data ? ss_flow_grid_new(work->device, pair, 2) : ss_image_ref(guess);
    const SsFlowPredict scene = {ss_frame_pair_views(work, pair), depth->plane,
                                 ss_flow_of(predicted, pair.level)};
    if (first.nodes.data) {
        SS_LAUNCH_OVER(work->device, SsFlowStart, guess->plane, scene, first, second,
                       ss_flow_of(guess, pair.level));
    } else {
        ss_device_launch(work->device, SS_KERNEL_ID_SsFlowPredict, &scene, guess->plane.width,
                         guess->plane.height);
    }
    g_autoptr(SsImage) matches = ss_flow_grid_match(work, pair, predicted, guess, steps, borrow);
    return matches ? ss_flow_grid_relax(matches, pair) : NULL;
}

/* The flow to the very next frame, coarse to fine, so that it also finds what moves fast. The variant's sign
 * is the direction; the rest packs the level and `is_blurred`. */
static SsImage *make_step(SsWork *work, const SsSource *frames, int frame, int variant)
{
    const int finest = abs(variant) / 2 - 1;
    SsFramePair pair = {frames, frame, frame + (variant > 0 ? 1 : -1), finest, .is_blurred = variant % 2};
    while ((MIN(frames->size.width, frames->size.height) >> (pair.level + 1)) >= SMALLEST_LEVEL_SIDE) {
        pair.level++;
    }
    const SsFlow none = ss_flow_of(NULL, 0);
    pair.is_first_guess = pair.level > finest;
    SsImage *nodes = refine(work, pair, none, none, 4, 0);
    while (nodes && pair.level > finest) {
        const SsFlow coarse = ss_flow_of(nodes, pair.level--);
        pair.is_first_guess = pair.level > finest;
        ss_image_replace(&nodes, refine(work, pair, coarse, none, pair.level > finest ? 3 : 2, 2));
    }
    return nodes;
}

SsAligner ss_aligner_start(const SsSource *frames, int target, int direction)
{
    return (SsAligner){.frames = frames,
                       .target = target,
                       .direction = direction,
                       .level = ss_matching_level(frames),
                       .source = target};
}

typedef struct {
    SsFramePair pair;
    SsFlow so_far, step;
} Extension;

static SsImage *extend(SsWork *work, const void *user)
{
    const Extension *extension = user;
    return refine(work, extension->pair, extension->so_far, extension->step, 1, 0);
}

bool ss_aligner_step(SsWork *work, SsAligner *aligner, SsWindow window)
{
    const SsFramePair pair = {aligner->frames, aligner->target, aligner->source + aligner->direction,
                              aligner->level, .is_blurred = aligner->is_blurred};
    if (pair.source < window.first || pair.source > window.last) {
        return false;
    }
    g_autoptr(SsImage) nodes =
        ss_source_cached(work, pair.frames, make_step, aligner->source,
                         aligner->direction * (2 * (pair.level + 1) + pair.is_blurred));
    if (nodes && aligner->nodes) {
        const Extension extension = {pair, aligner->flow, ss_flow_of(nodes, pair.level)};
        ss_image_replace(&nodes, ss_work_kept(work, ss_frame_pair_hash(pair, 0), extend, &extension));
    }
    ss_image_replace(&aligner->nodes, g_steal_pointer(&nodes));
    aligner->source = pair.source;
    aligner->flow = ss_flow_of(aligner->nodes, pair.level);
    return aligner->nodes != NULL;
}

void ss_aligner_clear(SsAligner *aligner)
{
    ss_image_replace(&aligner->nodes, NULL);
}

SsImage *ss_aligners_match_tones(SsWork *work, const SsAligner *aligners, int count)
{
    g_assert(count <= SS_TONES_AT_ONCE);
    const SsSource *frames = aligners->frames;
    g_autoptr(SsImage) target = ss_source_thumbnail(work, frames, aligners->target, TONE_PIXELS);
    g_autoptr(GPtrArray) sources = ss_image_list_new();
    SsToneSurvey survey = {.width = frames->size.width, .height = frames->size.height};
    for (int i = 0; i < count; i++) {
        SsImage *source = ss_source_thumbnail(work, frames, aligners[i].source, TONE_PIXELS);
        if (!source) {
            return NULL;
        }
        g_ptr_array_add(sources, source);
        survey.sources[i] = ss_picture_of(source);
        survey.flows[i] = aligners[i].flow;
    }
    g_autoptr(SsImage) sums = ss_floats_new(work->device, (SsSize){target->plane.width, SS_TONE_SUMS}, count);
    SsImage *tones = ss_floats_new(work->device, (SsSize){3, 2}, count);
    survey.target = ss_picture_of(target);
    survey.sums = sums->plane;
    for (int pass = 0; pass < 2; pass++) {
        ss_device_launch(work->device, SS_KERNEL_ID_SsToneSurvey, &survey, target->plane.width, count);
        SS_LAUNCH(work->device, SsToneSolve, 3, count, sums->plane, tones->plane);
        survey.tones = tones->plane;
    }
    return tones;
}

SsImage *ss_aligner_match_tone(SsWork *work, const SsAligner *aligner)
{
    return ss_aligners_match_tones(work, aligner, 1);
}

void ss_window_prefetch(SsWork *work, const SsSource *frames, SsWindow window)
{
    for (int frame = window.first; frame <= window.last; frame++) {
        ss_level_prefetch(work, frames, frame);
    }
}
