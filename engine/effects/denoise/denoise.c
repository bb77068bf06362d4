#include "engine/effects/denoise/running_mean.h"
#include "engine/effects/denoise/spatial_filter.h"
#include "engine/effects/stage.h"
#include "engine/frames/sequence.h"
#include "engine/gather/noise.h"
#include "engine/gather/paper_filter.h"

enum {
    METHOD,
    STRENGTH,
    LUMA,
    COLOUR,
    GRAIN,
    SHOW,
    WINDOW,
    SIGMA_COLOUR,
    SIGMA_POSITION,
    SIGMA_TIME,
    FOOTPRINT
};

/* In frames. A longer stretch wastes less on run-ins, and takes more memory and longer to show its first
 * frame. */
#define STRETCH 16
/* With less, noise rises at the ends of each stretch. */
#define RUN_IN 8
/* A channel that is turned further down is cleaned as at this strength, and then mixed with the original. */
#define LEAST_SHARE 0.7F
#define LEAST_STRENGTH 1e-3F

static const SsParam params[] = {
    [METHOD] = SS_METHOD_PARAM,
    [STRENGTH] = {.name = "strength",
                  .label = N_("Strength"),
                  .help = N_("Scales the measured noise level; for the paper's method, the colour sigma. 0 "
                             "leaves the picture alone."),
                  .min = 0,
                  .max = 4,
                  .initial = 1,
                  .animatable = true},
    [LUMA] = {.name = "luma",
              .label = N_("Luma"),
              .help = N_("Scales the strength for brightness alone."),
              .min = 0,
              .max = 4,
              .initial = 1,
              .animatable = true},
    [COLOUR] = {.name = "colour",
                .label = N_("Colour"),
                .help = N_("Scales the strength for colour alone."),
                .min = 0,
                .max = 4,
                .initial = 1,
                .animatable = true},
    [GRAIN] = {.name = "grain",
               .label = N_("Grain"),
               .help = N_("The share of the brightness noise that is kept."),
               .min = 0,
               .max = 1,
               .animatable = true},
    [SHOW] = {.name = "show",
              .label = N_("Show"),
              .help = N_("The result; or what was removed, four times as strong, on grey."),
              .kind = SS_PARAM_CHOICE,
              .choices = (const char *const[]){"result", "removed", NULL}},
    [WINDOW] = SS_WINDOW_PARAM(N_("Frames sampled on each side, at the least. 0 chooses: 8, or three time "
                                  "sigmas for the paper's method.")),
    [SIGMA_COLOUR] = SS_SIGMA_RGB_PARAM(40),
    [SIGMA_POSITION] = SS_SIGMA_XYZ_PARAM,
    [SIGMA_TIME] = SS_SIGMA_TIME_PARAM(6),
    [FOOTPRINT] = {.name = "footprint",
                   .label = N_("Footprint"),
                   .help = N_("Paper's method: the side of the square that a pixel gathers from."),
                   .unit = N_("pixels"),
                   .min = 1,
                   .max = 9,
                   .initial = 3,
                   .advanced = true},
};

static SsImage *render_paper(SsWork *work, const SsStage *stage, int frame)
{
    g_autoptr(SsImage) original = ss_source_picture(work, stage->input, frame);
    const SsEffect *effect = stage->effect;
    const double sigma_time = ss_effect_value(effect, SIGMA_TIME, frame);
    const SsPaperFilter filter = {
        .window = ss_stage_chosen_window(work, stage, frame, WINDOW, (int)ceil(3 * sigma_time)),
        .sigma_colour =
            ss_effect_value(effect, SIGMA_COLOUR, frame) * ss_effect_value(effect, STRENGTH, frame),
        .sigma_position = ss_effect_value(effect, SIGMA_POSITION, frame),
        .sigma_time = sigma_time,
        .footprint = ss_effect_value(effect, FOOTPRINT, frame),
    };
    return original ? ss_paper_filter(work, &stage->output, frame, &filter, original) : NULL;
}

static SsNoise wanted_noise(const void *effect, int frame, SsNoise measured)
{
    const float strength = fmaxf((float)ss_effect_value(effect, STRENGTH, frame), LEAST_STRENGTH);
    return ss_noise_scaled(measured,
                           strength * fmaxf((float)ss_effect_value(effect, LUMA, frame), LEAST_SHARE),
                           strength * fmaxf((float)ss_effect_value(effect, COLOUR, frame), LEAST_SHARE));
}

static SsFrame *join(SsWork *work, const SsEffect *effect, int frame, const SsMeansOnFrame *found,
                     const GPtrArray *clean)
{
    const float strength = fminf((float)ss_effect_value(effect, STRENGTH, frame), 1);
    const SsDenoiseMix mix = {(1 - (float)ss_effect_value(effect, GRAIN, frame)) *
                                  fminf((float)ss_effect_value(effect, LUMA, frame) / LEAST_SHARE, 1),
                              fminf((float)ss_effect_value(effect, COLOUR, frame) / LEAST_SHARE, 1),
                              ss_effect_value(effect, SHOW, frame) > 0};
    SsFrameFormat format = *ss_frame_format(found->frame);
    if (format.colour.opponent) {
        g_autoptr(SsImage) original = ss_frame_picture(found->frame, ss_area_of(format.size));
        return ss_frame_of_picture(
            ss_cleaned_picture(work, clean, original, &found->measured, strength, mix));
    }
    format.colour.bits = 16;
    SsFrame *result = ss_frame_new(work->device, &format);
    for (int i = 0; i < 3; i++) {
        const SsPlane plane = ((SsImage *)g_ptr_array_index(clean, i))->plane;
        SS_LAUNCH_OVER(work->device, SsJoinChannel, plane, .clean = plane,
                       .original = ss_frame_channel(found->frame, i), .result = ss_frame_channel(result, i),
                       .is_luma = i == 0, .mix = ss_mix_with_ripple(mix, &found->measured, strength));
    }
    if (format.colour.alpha) {
        g_autoptr(SsFrame) deep = ss_frame_recoded(found->frame, &format.colour);
        ss_image_replace(&result->images[SS_FRAME_ALPHA], ss_image_ref(deep->images[SS_FRAME_ALPHA]));
    }
    return result;
}

/* A mean is done with once its frame and the next one its way are rendered. An export keeps no frames, but
 * its workers stay close together. */
static void retire_means(SsWork *work, const SsStage *stage, const SsMeans *means, int frame, bool is_export)
{
    const int behind = frame - SS_SEQUENCE_SLOTS - 1;
    const int reach = MAX(means->run_in, SS_NOISE_REACH);
    const int passed = behind - reach - (is_export ? 1 : means->stretch);
    int unrendered = MAX(passed - reach, 0) / means->stretch * means->stretch;
    while (!is_export && unrendered <= behind && ss_stage_has_rendered(work, stage, unrendered)) {
        unrendered++;
    }
    if (is_export || unrendered > behind) {
        ss_means_retire_frame(work, means, passed);
    }
    for (int own = MAX(is_export ? behind : frame - 1, 0); own <= (is_export ? behind : frame + 1); own++) {
        for (int direction = -1; direction <= 1; direction += 2) {
            const int next = own + direction;
            const bool is_needed = next >= 0 && next / means->stretch == own / means->stretch &&
                                   next != frame && !ss_stage_has_rendered(work, stage, next);
            if (is_export || (!is_needed && (own == frame || ss_stage_has_rendered(work, stage, own)))) {
                ss_means_retire(work, means, own, direction);
            }
        }
    }
}

static int run_in_of(const SsEffect *effect)
{
    const int asked = (int)ss_effect_value(effect, WINDOW, 0);
    return asked ? asked : RUN_IN;
}

static SsFrame *render_best(SsWork *work, const SsStage *stage, int frame, SsKeeping keeping)
{
    const SsSource frames = ss_source_as_planes(stage->input);
    const SsMeans means = {&frames,
                           ss_stage_keyed_without(stage, 1U << GRAIN | 1U << SHOW).output.key,
                           (int)ceilf(STRETCH * stage->reach * stage->reach),
                           (int)ceilf((float)run_in_of(stage->effect) * stage->reach),
                           wanted_noise,
                           stage->effect};
    g_auto(SsMeansOnFrame) found = {0};
    if (!ss_means_on_frame(work, &means, frame, &found)) {
        return NULL;
    }
    g_autoptr(GPtrArray) clean = ss_image_list_new();
    for (int channel = 0; channel < 3; channel++) {
        g_autoptr(SsImage) cells = NULL;
        g_autoptr(SsImage) fused = ss_means_fused(&found, channel, &cells);
        const SsImage noise_left = ss_image_layers(cells, SS_FUSING_NOISE, 1);
        g_ptr_array_add(
            clean, ss_spatial_filter(fused, &noise_left, &found.noise, channel,
                                     ss_noise_lasts(&found.noise) ? SS_FINISH_LASTING : SS_FINISH_FRESH));
        if (work->provenance && channel == 0) {
            ss_means_note(work, &means, frame, cells);
        }
    }
    if (!ss_scene_resources(work->scene)->keeps_samples) {
        retire_means(work, stage, &means, frame, keeping == SS_KEEP_NOT);
    }
    return join(work, stage->effect, frame, &found, clean);
}

static SsFrame *render(SsWork *work, const SsSource *output, int frame, SsKeeping keeping)
{
    const SsStage *stage = ss_stage_of(output);
    if (ss_effect_value(stage->effect, STRENGTH, frame) < (double)LEAST_STRENGTH) {
        return ss_source_frame(work, stage->input, frame);
    }
    return ss_effect_is_paper(stage->effect) ? ss_frame_of_picture(render_paper(work, stage, frame))
                                             : render_best(work, stage, frame, keeping);
}

static SsNeeds needs(const SsEffect *effect)
{
    /* Both means of a stretch, the frames of its run, and what the workers still hold of the one before. */
    const int carried = 3 * STRETCH + 2 * run_in_of(effect) + 4 * SS_SEQUENCE_SLOTS;
    return ss_effect_is_paper(effect)
               ? (SsNeeds){SS_ANALYSIS_CAMERAS, .is_local = true}
               : (SsNeeds){SS_ANALYSIS_NONE, .frames = 1, .scratch_bytes = effect->regions->len ? 70 : 35,
                           .carried_frames = carried, .is_local = true};
}

const SsEffectType ss_effect_denoise = {
    .name = "denoise",
    .label = N_("Denoise"),
    .help =
        N_("Measures the noise and averages it away, with every sighting of each point in nearby frames."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .source = {.frame = render},
};
