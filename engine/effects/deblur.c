#include "engine/effects/stage.h"
#include "engine/frames/provenance.h"
#include "engine/gather/paper_filter.h"
#include "engine/motion/align.h"

enum { METHOD, STRENGTH, WINDOW, SIGMA_COLOUR, SIGMA_POSITION, SIGMA_TIME };

#define BEST_WINDOW 8
#define MOST_DONORS 5
/* A neighbour's edge energy over the frame's, below which it has nothing to give. */
#define WORTH_TAKING 1.12F

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [STRENGTH] = {.name = "strength",
                  .label = N_("Strength"),
                  .help = N_("How readily sharper frames take over. 0 leaves the picture alone."),
                  .min = 0,
                  .max = 4,
                  .initial = 1,
                  .animatable = true},
    [WINDOW] = SS_WINDOW_PARAM(
        N_("Frames sampled on each side. 0 chooses: 8, or three time sigmas for the paper's method.")),
    [SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(200),
    [SIGMA_POSITION] = SS_SIGMA_XYZ_PARAM,
    [SIGMA_TIME] = SS_SIGMA_TIME_PARAM(20),
};

static SsImage *survey(const SsImage *picture, bool is_warped)
{
    g_autoptr(SsImage) cells =
        ss_floats_new(picture->device, ss_size_halved(ss_image_size(picture)), SS_CELL_LAYERS);
    SS_LAUNCH_OVER(picture->device, SsSharpnessSurvey, cells->plane, .picture = ss_picture_of(picture),
                   .cells = cells->plane, .alpha_is_weight = is_warped);
    return ss_floats_halved(cells, 0);
}

static SsImage *make_cells(SsWork *work, SsRequest request)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, request.source, request.frame);
    return picture ? survey(picture, false) : NULL;
}

static float frame_mean(SsWork *work, const SsSource *input, int frame, int layer)
{
    g_autoptr(SsImage) cells = ss_cached_image(work, make_cells, (SsRequest){input, frame});
    return cells ? ss_floats_mean(cells, layer) + 1e-3F : 1;
}

static float mean_slope(SsWork *work, int source, const void *input)
{
    return frame_mean(work, input, source, SS_CELL_SLOPE);
}

static SsImage *render_paper(SsWork *work, const SsStage *stage, int frame, const SsImage *original)
{
    const SsEffect *effect = stage->effect;
    const double sigma_time = ss_effect_value(effect, SIGMA_TIME, frame);
    const SsPaperFilter filter = {
        .window = ss_stage_chosen_window(work, stage, frame, WINDOW, (int)ceil(3 * sigma_time)),
        .sigma_colour = ss_effect_value(effect, SIGMA_COLOUR, frame),
        .sigma_position = ss_effect_value(effect, SIGMA_POSITION, frame),
        .sigma_time = sigma_time,
        .frame_weight = mean_slope,
        .user = stage->input};
    return ss_paper_filter(work, &stage->output, frame, &filter, original);
}

/* The frame's cells, blurred a little and a lot. */
typedef struct {
    SsImage *narrow, *wide;
} Blurred;

static void clear_blurred(Blurred *blurred)
{
    ss_image_unref(blurred->narrow);
    ss_image_unref(blurred->wide);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Blurred, clear_blurred)

static Blurred blur_cells(const SsImage *cells)
{
    const float width = (float)cells->plane.width;
    return (Blurred){ss_floats_blurred(cells, fmaxf(width * 0.005F, 0.6F)),
                     ss_floats_blurred(cells, fmaxf(width * 0.02F, 2))};
}

static void add_donor(SsWork *work, const SsAligner *aligner, const Blurred *target, float strength,
                      SsImage *sums)
{
    g_autoptr(SsImage) source = ss_source_picture(work, aligner->frames, aligner->source);
    g_autoptr(SsImage) tone = ss_aligner_match_tone(work, aligner);
    if (!tone) {
        return;
    }
    g_autoptr(SsImage) warped = ss_picture_like(source);
    SS_LAUNCH_OVER(work->device, SsWarpStatic, warped->plane, .source = ss_picture_of(source),
                   .residual = aligner->flow, .tone = tone->plane, .warped = ss_picture_of(warped));
    g_autoptr(SsImage) cells = survey(warped, true);
    g_auto(Blurred) donor = blur_cells(cells);
    g_autoptr(SsImage) weights = ss_floats_new(work->device, ss_image_size(cells), 1);
    const float trust = strength / (float)abs(aligner->source - aligner->target);
    SS_LAUNCH_OVER(work->device, SsSharpnessWeigh, cells->plane, .target = target->narrow->plane,
                   .source = donor.narrow->plane, .wide_target = target->wide->plane,
                   .wide_source = donor.wide->plane, .weights = weights->plane, .trust = trust,
                   .flow = aligner->flow);
    SS_LAUNCH_OVER(work->device, SsAddWeighted, sums->plane, .picture = ss_picture_of(warped),
                   .weights = weights->plane, .sums = sums->plane);
    ss_provenance_note(work, (SsContribution){aligner->source, SS_WEIGHT_TOTAL, sums, 3, aligner->flow});
}

/* For each frame of the window, how much it promises; 0 for all but the best few. */
static float *choose_donors(SsWork *work, const SsSource *input, int frame, SsWindow window)
{
    const int count = window.last - window.first + 1;
    float *promise = g_new0(float, count);
    const float own = frame_mean(work, input, frame, SS_CELL_EDGES);
    for (int i = 0; i < count; i++) {
        const float ratio = frame_mean(work, input, window.first + i, SS_CELL_EDGES) / own;
        promise[i] = ratio > WORTH_TAKING ? (ratio - 1) / sqrtf((float)abs(window.first + i - frame)) : 0;
    }
    g_autofree float *sorted = g_memdup2(promise, sizeof *promise * (size_t)count);
    ss_percentile(sorted, (size_t)count, 0);
    for (int i = 0; i < count; i++) {
        promise[i] = promise[i] >= sorted[MAX(count - MOST_DONORS, 0)] ? promise[i] : 0;
    }
    return promise;
}

static SsImage *render_best(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, WINDOW, BEST_WINDOW);
    g_autofree float *promise = choose_donors(work, stage->input, frame, window);
    SsWindow needed = {frame, frame};
    for (int source = window.first; source <= window.last; source++) {
        needed = promise[source - window.first] > 0
                     ? (SsWindow){MIN(needed.first, source), MAX(needed.last, source)}
                     : needed;
    }
    if (needed.first == needed.last) {
        return ss_image_ref(original);
    }
    g_autoptr(SsImage) cells = survey(original, false);
    g_auto(Blurred) target = blur_cells(cells);
    g_autoptr(SsImage) sums = ss_floats_filled(work->device, stage->output.size, 4, 0);
    SS_LAUNCH_OVER(work->device, SsAddWeighted, stage->output.size, .picture = ss_picture_of(original),
                   .weights = ss_plane_of(NULL), .sums = sums->plane);
    ss_provenance_note(work, (SsContribution){frame, SS_WEIGHT_TOTAL, sums, 3});
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsAligner) aligner = ss_aligner_start(stage->input, frame, direction);
        aligner.is_blurred = true;

        while (ss_aligner_step(work, &aligner, needed)) {
            if (promise[aligner.source - window.first] > 0) {
                add_donor(work, &aligner, &target, (float)ss_effect_value(stage->effect, STRENGTH, frame),
                          sums);
            }
        }
    }
    SsImage *result = ss_picture_like(original);
    SS_LAUNCH_OVER(work->device, SsPictureFromSums, stage->output.size, .sums = sums->plane,
                   .original = ss_picture_of(original), .result = ss_picture_of(result));
    return result;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    if (ss_effect_value(stage->effect, STRENGTH, frame) <= 0) {
        return ss_image_ref(original);
    }
    return ss_effect_is_paper(stage->effect) ? render_paper(work, stage, frame, original)
                                             : render_best(work, stage, frame, original);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .is_local = true};
}

const SsEffectType ss_effect_deblur = {
    .name = "deblur",
    .label = N_("Deblur"),
    .help = N_("Makes shaken frames sharp from their sharp neighbours, and leaves sharp frames alone."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .render = render,
};
