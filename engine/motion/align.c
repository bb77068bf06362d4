#include "engine/motion/align.h"

#include "engine/frames/decoded.h"
#include "engine/frames/relay.h"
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
    const SsFlowPredict scene = {.views = ss_frame_pair_views(work, pair),
                                 .depth = depth->plane,
                                 .predicted = ss_flow_of(predicted, pair.level)};
    if (first.nodes.data) {
        SS_LAUNCH_OVER(work->device, SsFlowStart, guess->plane, .scene = scene, .first = first,
                       .second = second, .guess = ss_flow_of(guess, pair.level));
    } else {
        ss_device_launch(work->device, SS_KERNEL_ID_SsFlowPredict, &scene, guess->plane.area);
    }
    g_autoptr(SsImage) matches = ss_flow_grid_match(work, pair, predicted, guess, steps, borrow);
    return matches ? ss_flow_grid_relax(matches, pair) : NULL;
}

/* The flow to the very next frame, coarse to fine, so that it also finds what moves fast. The variant's sign
 * is the direction; the rest packs the level and `is_blurred`. */
static SsImage *make_step(SsWork *work, SsRequest request)
{
    const SsSource *frames = request.source;
    const int variant = request.variant;
    const int finest = abs(variant) / 2 - 1;
    SsFramePair pair = {frames, request.frame, request.frame + (variant > 0 ? 1 : -1), finest,
                        .is_blurred = variant % 2};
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

/* A link of the chain is named by its source frame, and rests on the one that is a frame nearer the target.
 */
static SsParents link_before(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    const SsAligner *aligner = request.user;
    SsParents parents = {0};
    if (request.frame - aligner->direction != aligner->target) {
        ss_parents_add(&parents, request, request.frame - aligner->direction);
    }
    return parents;
}

static SsRecord *extend(SsWork *work, SsRequest request, SsRelayStep *step)
{
    const SsAligner *aligner = request.user;
    const SsFramePair pair = {aligner->frames, aligner->target, request.frame, aligner->level,
                              .is_blurred = aligner->is_blurred};
    g_autoptr(SsImage) next = ss_cached_image(
        work, make_step, (SsRequest){pair.frames, request.frame - aligner->direction, request.variant});
    return ss_record_of_image(next && step->parents.count
                                  ? refine(work, pair, ss_flow_of(step->records[0]->images[0], pair.level),
                                           ss_flow_of(next, pair.level), 1, 0)
                                  : g_steal_pointer(&next));
}

bool ss_aligner_step(SsWork *work, SsAligner *aligner, SsWindow window)
{
    static const SsRelay chain = {link_before, extend};
    const int source = aligner->source + aligner->direction;
    if (source < window.first || source > window.last) {
        return false;
    }
    g_autoptr(SsRecord) before = ss_record_of_image(g_steal_pointer(&aligner->nodes));
    g_autoptr(SsRecord) link = ss_relayed_on(
        work, &chain,
        (SsRequest){aligner->frames, source,
                    aligner->direction * (2 * (aligner->level + 1) + aligner->is_blurred),
                    (guint64)aligner->target, aligner, before ? SS_KEEP_WHILE_EDITING : SS_KEEP_NOT},
        before);
    aligner->nodes = link ? ss_image_ref(link->images[0]) : NULL;
    aligner->source = source;
    aligner->flow = ss_flow_of(aligner->nodes, aligner->level);
    return link != NULL;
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
        ss_device_launch(work->device, SS_KERNEL_ID_SsToneSurvey, &survey,
                         (SsArea){0, 0, target->plane.width, count});
        SS_LAUNCH(work->device, SsToneSolve, 3, count, .sums = sums->plane, .tones = tones->plane);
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

static SsRequest step_request(const SsSource *frames, int frame)
{
    return (SsRequest){frames, frame, 2 * (ss_matching_level(frames) + 1)};
}

SsImage *ss_flow_to_next(SsWork *work, const SsSource *frames, int frame)
{
    return ss_cached_image(work, make_step, step_request(frames, frame));
}

void ss_flow_prefetch(SsWork *work, const SsSource *frames, SsWindow window)
{
    for (int frame = window.first; frame < window.last; frame++) {
        ss_prefetch_image(work, make_step, step_request(frames, frame));
    }
}

/* Two grids of colours as the frames of a source. */
typedef struct {
    SsSource source;
    const SsGrid *colours[2];
} Pair;

static SsFrame *frame_of_grid(SsWork *work, const SsSource *source, int frame,
                              SsKeeping keeping G_GNUC_UNUSED)
{
    const SsGrid *colours = ((const Pair *)source)->colours[frame];
    const int cells = ss_grid_cells(colours);
    g_autofree SsPixel *pixels = g_new(SsPixel, cells);
    for (int i = 0; i < cells; i++) {
        const int16_t grey = (int16_t)ss_clamp(
            (colours->values[i] + colours->values[cells + i] + colours->values[2 * cells + i]) * 16, 0,
            INT16_MAX);
        pixels[i] = (SsPixel){grey, grey, grey};
    }
    g_autoptr(SsImage) picture = ss_picture_new(work->device, colours->size, (SsLevels){0, 3 * 16});
    ss_image_write(picture, pixels);
    return ss_frame_of_picture(ss_picture_enlarged(picture, source->size, false));
}

SsGrid *ss_flow_between_grids(SsWork *work, const SsGrid *from, const SsGrid *to, int enlargement, int layers)
{
    static const SsSourceType type = {frame_of_grid, ss_depth_unknown, ss_solved_unknown};
    const size_t bytes = 3 * sizeof(float) * (size_t)ss_grid_cells(from);
    const guint64 key =
        ss_hash_bytes(ss_hash_bytes((guint64)enlargement * (guint64)from->size.width, from->values, bytes),
                      to->values, bytes);
    const Pair pair = {{&type, .key = key,
                        .size = {enlargement * from->size.width, enlargement * from->size.height},
                        .frames = 2},
                       {from, to}};
    g_auto(SsAligner) aligner = ss_aligner_start(&pair.source, 0, 1);
    g_autofree float *nodes =
        ss_aligner_step(work, &aligner, (SsWindow){0, 1}) ? ss_image_read(aligner.nodes) : NULL;
    ss_levels_retire(work, &pair.source, 0);
    ss_levels_retire(work, &pair.source, 1);
    SsGrid *flow = ss_grid_like(from, layers);
    SS_EACH_CELL (flow, x, y) {
        SsPoint there = {((float)x + 0.5F) * (float)enlargement, ((float)y + 0.5F) * (float)enlargement};
        if (nodes) {
            ss_flow_follow(ss_flow_on_host(&aligner, nodes), &there.x, &there.y);
        }
        *ss_grid_at(flow, 0, x, y) = (there.x / (float)enlargement - (float)x - 0.5F) * ss_grid_step(flow);
        *ss_grid_at(flow, 1, x, y) = (there.y / (float)enlargement - (float)y - 0.5F) *
                                     ss_bounds_height(flow->area) / (float)flow->size.height;
    }
    return flow;
}
