#include "engine/effects/stage.h"
#include "engine/media/colour_match.h"
#include "engine/media/lut.h"

/* In stops: what a warmth of 1 adds to red and takes from blue. */
#define WARMTH_STOPS 0.5F

enum { EXPOSURE, CONTRAST, SATURATION, WARMTH, LUT, LUT_AMOUNT };

static const SsParam params[] = {
    [EXPOSURE] = {.name = "exposure",
                  .label = N_("Exposure"),
                  .help = N_("Each stop doubles the light."),
                  .unit = N_("stops"),
                  .min = -6,
                  .max = 6,
                  .animatable = true},
    [CONTRAST] = {.name = "contrast",
                  .label = N_("Contrast"),
                  .help = N_("Round middle grey."),
                  .min = 0.25,
                  .max = 2.5,
                  .initial = 1,
                  .animatable = true},
    [SATURATION] = {.name = "saturation",
                    .label = N_("Saturation"),
                    .help = N_("0 is black and white."),
                    .max = 3,
                    .initial = 1,
                    .animatable = true},
    [WARMTH] = {.name = "warmth",
                .label = N_("Warmth"),
                .help = N_("From blue to amber, at the same brightness."),
                .min = -2,
                .max = 2,
                .animatable = true},
    [LUT] = {.name = "lut",
             .label = N_("LUT"),
             .help = N_("A .cube file, applied last and to the clip's coded values."),
             .kind = SS_PARAM_TEXT,
             .initial_text = "",
             .role = SS_ROLE_FILE},
    [LUT_AMOUNT] = {.name = "lut-amount",
                    .label = N_("LUT amount"),
                    .help = N_("How much of the LUT's look is mixed in."),
                    .max = 1,
                    .initial = 1,
                    .animatable = true,
                    .advanced = true},
};

static SsImage *make_lut(SsWork *work, SsRequest request)
{
    g_autoptr(SsGrid) table = ss_lut_read(request.user, &work->error);
    return table ? ss_grid_to_image(table, work->device) : NULL;
}

static SsImage *render(SsWork *work, const SsStage *stage, int frame, SsImage *original)
{
    const SsEffect *effect = stage->effect;
    const char *path = effect->values[LUT].text;
    g_autoptr(SsImage) lut =
        *path ? ss_cached_image(work, make_lut,
                                (SsRequest){.key = ss_effect_hash(effect, ~(1U << LUT), 0), .user = path})
              : NULL;
    SsImage *result = ss_picture_like(original);
    SsGrade job = {ss_picture_of(original),
                   ss_picture_of(result),
                   work->light_table->plane.data,
                   .contrast = (float)ss_effect_value(effect, CONTRAST, frame),
                   .saturation = (float)ss_effect_value(effect, SATURATION, frame),
                   .lut = ss_plane_of(lut),
                   .lut_share = (float)ss_effect_value(effect, LUT_AMOUNT, frame)};
    ss_colour_luminance_shares(ss_scene_info(work->scene), job.shares);
    const float warm = exp2f(WARMTH_STOPS * (float)ss_effect_value(effect, WARMTH, frame));
    const float gain = exp2f((float)ss_effect_value(effect, EXPOSURE, frame)) *
                       (job.shares[0] + job.shares[1] + job.shares[2]) /
                       (job.shares[0] * warm + job.shares[1] + job.shares[2] / warm);
    memcpy(job.gains, (float[]){gain * warm, gain, gain / warm}, sizeof job.gains);
    ss_device_launch(work->device, SS_KERNEL_ID_SsGrade, &job, result->plane.area);
    return result;
}

static bool check(const SsEffect *effect, const SsClipInfo *clip G_GNUC_UNUSED, GError **error)
{
    g_autoptr(SsGrid) table = *effect->values[LUT].text ? ss_lut_read(effect->values[LUT].text, error) : NULL;
    return table || !*effect->values[LUT].text;
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_NONE, .frames = 1, .scratch_bytes = 40, .is_local = true};
}

const SsEffectType ss_effect_grade = {
    .name = "grade",
    .label = N_("Grade"),
    .help = N_("Changes exposure and colour, of the whole picture, a layer or a range of distances."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .needs = needs,
    .render = render,
    .check = check,
};
