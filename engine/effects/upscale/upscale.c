#include "engine/effects/stage.h"
#include "engine/effects/upscale/footprint.h"
#include "engine/frames/provenance.h"
#include "engine/gather/paper_filter.h"
#include "engine/motion/align.h"

enum { METHOD, SCALE, BLUR, WINDOW, SIGMA_COLOUR, SIGMA_AREA };

#define BEST_WINDOW 8
#define PAPER_WINDOW 60
/* Each round measures every frame's errors once, then takes some cheap steps on their sums. */
#define ROUNDS 5
#define STEPS 4

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [SCALE] = {.name = "scale",
               .label = N_("Scale"),
               .help = N_("How many times as wide and as high."),
               .kind = SS_PARAM_WHOLE,
               .min = 2,
               .max = 4,
               .initial = 2},
    [BLUR] = {.name = "blur",
              .label = N_("Blur to undo"),
              .help = N_("The sigma of the clip's blur. 0 measures it from the shot's sharpest edges."),
              .unit = N_("pixels"),
              .min = 0,
              .max = 0.7},
    [WINDOW] =
        SS_WINDOW_PARAM(N_("Frames sampled on each side. 0 chooses: 8, or 60 for the paper's method.")),
    [SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(50),
    [SIGMA_AREA] = {.name = "sigma-area",
                    .label = N_("Area sigma"),
                    .help = N_("Paper's method: how much of the scene a sample's pixel may cover."),
                    .unit = N_("square scene units"),
                    .min = 0.0001,
                    .max = 100,
                    .initial = 0.02,
                    .advanced = true},
};

typedef struct {
    SsImage *picture, *nodes, *tone, *places;
    SsFlow flow;
    int frame, distance;
} Observation;

static void clear_observation(void *data)
{
    Observation *observation = data;
    ss_image_unref(observation->picture);
    ss_image_unref(observation->nodes);
    ss_image_unref(observation->tone);
    ss_image_unref(observation->places);
}

static GArray *gather_observations(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsWindow window = ss_stage_chosen_window(work, stage, frame, WINDOW, BEST_WINDOW);
    GArray *observations = g_array_new(FALSE, FALSE, sizeof(Observation));
    g_array_set_clear_func(observations, clear_observation);
    g_array_append_vals(observations, &(Observation){ss_image_ref(original), .frame = frame}, 1);
    ss_window_prefetch(work, stage->input, window);
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsAligner) aligner = ss_aligner_start(stage->input, frame, direction);
        while (ss_aligner_step(work, &aligner, window)) {
            const Observation observation = {ss_source_picture(work, stage->input, aligner.source),
                                             ss_image_ref(aligner.nodes),
                                             ss_aligner_match_tone(work, &aligner),
                                             NULL,
                                             aligner.flow,
                                             aligner.source,
                                             abs(aligner.source - frame)};
            g_array_append_val(observations, observation);
        }
    }
    return observations;
}

static void realign(SsImage *errors, SsImage *places, const SsImage *predicted)
{
    g_autoptr(SsImage) slips = ss_floats_new(errors->device, ss_image_size(errors), SS_SLIP_LAYERS);
    SS_LAUNCH_OVER(errors->device, SsUpscaleSlips, errors->plane, .errors = errors->plane,
                   .places = places->plane, .predicted = predicted->plane, .slips = slips->plane);
    ss_image_replace(&slips, ss_floats_halved(slips, 0));
    ss_image_replace(&slips, ss_floats_blurred(slips, 1));
    SS_LAUNCH_OVER(errors->device, SsUpscaleRealign, errors->plane, .slips = slips->plane,
                   .errors = errors->plane, .places = places->plane, .predicted = predicted->plane);
}

/* The errors of a prediction, summed where they fall. What moved differently counts less each round. */
static SsImage *sum_errors(SsWork *work, GArray *observations, const SsImage *predicted, int scale, int round,
                           SsImage **detail)
{
    SsDevice *device = predicted->device;
    SsImage *sums = ss_image_new(device, SS_ELEMENT_SUM, predicted->plane.width, predicted->plane.height, 4);
    SS_LAUNCH_OVER(device, SsFill, sums->plane, .plane = sums->plane, .value = 0);
    for (guint i = 0; i < observations->len; i++) {
        Observation *observation = &g_array_index(observations, Observation, i);
        const SsSize size = ss_image_size(observation->picture);
        if (round == 0) {
            observation->places = ss_floats_new(device, size, SS_PLACE_LAYERS);
        }
        g_autoptr(SsImage) errors = ss_floats_new(device, size, SS_ERROR_LAYERS);
        SS_LAUNCH_OVER(device, SsUpscaleErrors, size, .source = ss_picture_of(observation->picture),
                       .flow = observation->flow, .tone = ss_plane_of(observation->tone),
                       .predicted = predicted->plane, .errors = errors->plane,
                       .places = observation->places->plane, .scale = (float)scale, .placing = round == 0);
        if (i > 0 && round > 0) {
            realign(errors, observation->places, predicted);
        }
        if (!*detail) {
            *detail = ss_floats_blurred(errors, 2.0F);
        }
        const float trust = i ? 1 / (1 + 0.4F * (float)observation->distance) : 2.0F;
        SS_LAUNCH_OVER(device, SsUpscaleScatter, size, .errors = errors->plane,
                       .places = observation->places->plane, .sums = sums->plane, .trust = trust,
                       .detail = ss_plane_of(i ? *detail : NULL),
                       .patience = 7.2F / powf(1.9F, (float)round));
        if (round == ROUNDS - 1) {
            ss_provenance_note(
                work, (SsContribution){observation->frame, SS_WEIGHT_TOTAL, sums, 3, observation->flow});
        }
    }
    return sums;
}

static SsImage *render_best(SsWork *work, const SsStage *stage, int frame, SsImage *original,
                            const SsImage *enlarged)
{
    const int scale = (int)ss_effect_value(stage->effect, SCALE, frame);
    g_autoptr(GArray) observations = gather_observations(work, stage, frame, original);
    g_autoptr(SsImage) estimate = ss_picture_opponent(enlarged);
    g_autoptr(SsImage) other = ss_floats_new(work->device, stage->output.size, 3);
    const float blur = (float)ss_effect_value(stage->effect, BLUR, frame);
    const SsFootprint footprint = ss_footprint_new(
        scale, blur > 0 ? blur : ss_footprint_measure_blur(work, stage->input, frame, scale));
    g_autoptr(SsImage) misfit = ss_floats_new(work->device, stage->output.size, 3);
    g_autoptr(SsImage) detail = NULL;
    for (int round = 0; round < ROUNDS && ss_work_continues(work); round++) {
        g_autoptr(SsImage) predicted = ss_footprint_apply(footprint, estimate);
        g_autoptr(SsImage) sums = sum_errors(work, observations, predicted, scale, round, &detail);
        for (int step = 0; step < STEPS; step++) {
            g_autoptr(SsImage) blurred =
                step ? ss_footprint_apply(footprint, estimate) : ss_image_ref(predicted);
            SS_LAUNCH_OVER(work->device, SsUpscaleMisfit, stage->output.size, .sums = sums->plane,
                           .predicted = predicted->plane, .blurred = blurred->plane, .misfit = misfit->plane,
                           .doubt = 0.5F);
            ss_image_replace(&blurred, ss_footprint_apply(footprint, misfit));
            SS_LAUNCH_OVER(work->device, SsUpscaleStep, stage->output.size, .misfit = blurred->plane,
                           .estimate = estimate->plane, .next = other->plane, .rate = 2.25F,
                           .momentum = round + step ? 0.67F : 0, .smoothing = 0.02F, .edge = 14.0F);
            SsImage *next = other;
            other = estimate;
            estimate = next;
        }
    }
    SsImage *result = ss_picture_like(enlarged);
    SS_LAUNCH_OVER(work->device, SsJoinPicture, stage->output.size,
                   .clean = {ss_plane_layers(estimate->plane, 0, 1), ss_plane_layers(estimate->plane, 1, 1),
                             ss_plane_layers(estimate->plane, 2, 1)},
                   .original = ss_picture_of(enlarged), .result = ss_picture_of(result),
                   .mix = {.luma = 1, .colour = 1});
    return result;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsEffect *effect = stage->effect;
    g_autoptr(SsImage) enlarged =
        ss_picture_enlarged(original, stage->output.size, ss_effect_is_paper(effect));
    if (!ss_effect_is_paper(effect)) {
        return render_best(work, stage, frame, original, enlarged);
    }
    const SsPaperFilter filter = {.window = ss_stage_chosen_window(work, stage, frame, WINDOW, PAPER_WINDOW),
                                  .sigma_colour = ss_effect_value(effect, SIGMA_COLOUR, frame),
                                  .sigma_area = ss_effect_value(effect, SIGMA_AREA, frame)};
    return ss_paper_filter(work, &stage->output, frame, &filter, enlarged);
}

static SsNeeds needs(const SsEffect *effect)
{
    const int scale = (int)ss_effect_value(effect, SCALE, 0);
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .scratch_bytes = 130 + 150 * scale * scale, .scale = scale,
                     .is_local = true};
}

const SsEffectType ss_effect_upscale = {
    .name = "upscale",
    .label = N_("Upscale"),
    .help = N_("Enlarges the picture, with detail that other frames saw between its pixels."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .render = render,
};
