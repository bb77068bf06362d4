#include "engine/gather/align.h"


#define MOST_MATCHED_PIXELS 600000
#define RELAX_PASSES 3
#define STIFFNESS 30.0F
#define TEAR 0.2F
#define LOYALTY 0.95F
#define SMALLEST_LEVEL_SIDE 20
#define SMALLEST_MATCHED_SIDE 10
#define TONE_PIXELS 2500

static SsSize level_size(SsSize size, int level)
{
    for (; level > 0; level--) {
        size = ss_size_halved(size);
    }
    return size;
}

static int shorter_side(SsSize size) { return MIN(size.width, size.height); }

static SsImage *make_level(SsWork *work, const SsStage *stage, int frame, int level)
{
    g_autoptr(SsImage) larger = level > 1 ? ss_stage_cached(work, stage, make_level, frame, level - 1) : ss_stage_picture(work, stage, frame);
    if (!larger) {
        return NULL;
    }
    if (level <= 1) {
        ss_image_replace(&larger, ss_picture_brightness(larger));
    }
    return level > 0 ? ss_floats_halved(larger, 0.125F) : ss_floats_blurred(larger, 0.45F);
}

static SsImage *nodes_new(SsDevice *device, SsSize size, int level, int layers)
{
    size = level_size(size, level);
    return ss_floats_new(device, (SsSize){ss_divide_up(size.width, SS_FLOW_STRIDE) + 1, ss_divide_up(size.height, SS_FLOW_STRIDE) + 1}, layers);
}

static SsFlow flow_of(const SsImage *nodes, int level) { return (SsFlow){ss_plane_of(nodes), (float)(SS_FLOW_STRIDE << level)}; }

typedef struct {
    const SsStage *stage;
    int target, source, level;
} Pair;

static SsImage *predict(SsWork *work, Pair pair)
{
    g_autoptr(SsImage) depth = ss_stage_depth(work, pair.stage, pair.target);
    if (!depth) {
        return NULL;
    }
    const SsCamera target = ss_stage_camera(work, pair.stage, pair.target);
    const SsCamera source = ss_stage_camera(work, pair.stage, pair.source);
    SsImage *nodes = nodes_new(work->device, pair.stage->size, pair.level, 2);
    SS_LAUNCH_OVER(work->device, SsFlowPredict, nodes->plane, ss_view_pair_between(&target, &source), depth->plane, flow_of(nodes, pair.level));
    return nodes;
}

static SsImage *chain(SsDevice *device, Pair pair, SsFlow first, SsFlow second)
{
    SsImage *nodes = nodes_new(device, pair.stage->size, pair.level, 2);
    SS_LAUNCH_OVER(device, SsFlowChain, nodes->plane, first, second, flow_of(nodes, pair.level));
    return nodes;
}

/* Improves a guess, which may be NULL, by the scene's prediction and by matching patches. */
static SsImage *refine(SsWork *work, Pair pair, const SsImage *guess, int steps, int borrow)
{
    g_autoptr(SsImage) predicted = predict(work, pair);
    g_autoptr(SsImage) target = ss_stage_cached(work, pair.stage, make_level, pair.target, pair.level);
    g_autoptr(SsImage) source = ss_stage_cached(work, pair.stage, make_level, pair.source, pair.level);
    if (!source || shorter_side(ss_image_size(source)) < SMALLEST_MATCHED_SIDE) {
        return source ? g_steal_pointer(&predicted) : NULL;
    }
    const float scale = (float)(1 << pair.level);
    g_autoptr(SsImage) matches = nodes_new(work->device, pair.stage->size, pair.level, SS_MATCH_LAYERS);
    SS_LAUNCH_OVER(work->device, SsFlowSearch, matches->plane, target->plane, source->plane, predicted->plane, (guess ? guess : predicted)->plane, matches->plane, scale, steps, borrow, LOYALTY);
    SsImage *nodes = ss_image_ref(matches);
    for (int pass = 0; pass < RELAX_PASSES; pass++) {
        SsImage *after = nodes_new(work->device, pair.stage->size, pair.level, 2);
        SS_LAUNCH_OVER(work->device, SsFlowRelax, after->plane, matches->plane, nodes->plane, after->plane, STIFFNESS, TEAR * scale);
        ss_image_replace(&nodes, after);
    }
    return nodes;
}

/* The flow to the very next frame, coarse to fine, so that it also finds what moves fast. */
static SsImage *make_step(SsWork *work, const SsStage *stage, int frame, int variant)
{
    const int finest = abs(variant) - 1;
    Pair pair = {stage, frame, frame + (variant > 0 ? 1 : -1), finest};
    while (shorter_side(level_size(stage->size, pair.level + 1)) >= SMALLEST_LEVEL_SIDE) {
        pair.level++;
    }
    SsImage *nodes = refine(work, pair, NULL, 4, 0);
    while (nodes && pair.level > finest) {
        pair.level--;
        g_autoptr(SsImage) guess = chain(work->device, pair, flow_of(nodes, pair.level + 1), flow_of(NULL, 0));
        ss_image_replace(&nodes, refine(work, pair, guess, pair.level > finest ? 3 : 2, 2));
    }
    return nodes;
}

SsAligner ss_aligner_start(const SsStage *stage, int target, int direction)
{
    int level = 0;
    while ((stage->size.width >> level) * (stage->size.height >> level) > MOST_MATCHED_PIXELS) {
        level++;
    }
    return (SsAligner){.stage = stage, .target = target, .direction = direction, .level = level, .source = target};
}

bool ss_aligner_step(SsWork *work, SsAligner *aligner, SsWindow window)
{
    const Pair pair = {aligner->stage, aligner->target, aligner->source + aligner->direction, aligner->level};
    if (pair.source < window.first || pair.source > window.last) {
        return false;
    }
    g_autoptr(SsImage) nodes = ss_stage_cached(work, pair.stage, make_step, aligner->source, aligner->direction * (pair.level + 1));
    if (nodes && aligner->nodes) {
        g_autoptr(SsImage) guess = chain(work->device, pair, aligner->flow, flow_of(nodes, pair.level));
        ss_image_replace(&nodes, refine(work, pair, guess, 1, 0));
    }
    ss_image_replace(&aligner->nodes, g_steal_pointer(&nodes));
    aligner->source = pair.source;
    aligner->flow = flow_of(aligner->nodes, pair.level);
    return aligner->nodes != NULL;
}

void ss_aligner_clear(SsAligner *aligner) { ss_image_replace(&aligner->nodes, NULL); }

SsImage *ss_aligner_match_tone(SsWork *work, const SsAligner *aligner)
{
    g_autoptr(SsImage) target = ss_stage_thumbnail(work, aligner->stage, aligner->target, TONE_PIXELS);
    g_autoptr(SsImage) source = ss_stage_thumbnail(work, aligner->stage, aligner->source, TONE_PIXELS);
    if (!source) {
        return NULL;
    }
    const SsSize size = aligner->stage->size;
    g_autoptr(SsImage) sums = ss_floats_new(work->device, (SsSize){target->plane.width, SS_TONE_SUMS}, 1);
    SsImage *tone = ss_floats_new(work->device, (SsSize){3, 2}, 1);
    for (int pass = 0; pass < 2; pass++) {
        SS_LAUNCH(work->device, SsToneSurvey, target->plane.width, 1, ss_picture_of(target), ss_picture_of(source), aligner->flow, size.width, size.height, ss_plane_of(pass ? tone : NULL), sums->plane);
        SS_LAUNCH(work->device, SsToneSolve, 3, 1, sums->plane, tone->plane);
    }
    return tone;
}

void ss_window_prefetch(SsWork *work, const SsStage *stage, SsWindow window)
{
    for (int frame = window.first; frame <= window.last; frame++) {
        ss_stage_prefetch(work, stage, make_level, frame, ss_aligner_start(stage, frame, 1).level);
    }
}
