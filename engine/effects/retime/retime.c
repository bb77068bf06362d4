#include "engine/effects/retime/between.h"
#include "engine/effects/stage.h"

/* Of the picture: if more than this cannot be followed, the frame is named. */
#define MOST_LOST 0.02F
/* Pictures in one exposure, for each filmed frame and in all. Fewer show as a row of copies. */
#define EXPOSED_A_FRAME 8
#define MOST_EXPOSED 48

enum { SPEED, RATE, SHUTTER, SOUND };

static const SsParam params[] = {
    [SPEED] = {.name = "speed",
               .label = N_("Speed"),
               .help = N_("0.5 takes twice as long. Keyframes make a ramp, and count the filmed frames."),
               .min = 0.05,
               .max = 20,
               .initial = 1,
               .animatable = true,
               .role = SS_ROLE_SPEED},
    [RATE] = {.name = "rate",
              .label = N_("Frame rate"),
              .help = N_("Of the result, whose length does not change with it. 0 keeps the clip's."),
              .unit = N_("a second"),
              .min = 0,
              .max = 240},
    [SHUTTER] = {.name = "shutter",
                 .label = N_("Shutter angle"),
                 .help =
                     N_("The motion blur of frames that are sped up: 180 is usual in film, and 0 is none."),
                 .unit = N_("degrees"),
                 .min = 0,
                 .max = 360},
    [SOUND] = {.name = "sound",
               .label = N_("Sound"),
               .help = N_("Keep its pitch, shift it with the speed as a tape would, or leave the sound out."),
               .kind = SS_PARAM_CHOICE,
               .choices = (const char *const[]){N_("keep-pitch"), N_("shift-pitch"), N_("mute"), NULL}},
};

/* NULL if nothing changes. */
static SsTimeMap *map_of(const SsEffect *effect, const SsClipInfo *clip)
{
    g_autofree double *speeds = g_new(double, clip->frames);
    for (int frame = 0; frame < clip->frames; frame++) {
        speeds[frame] = ss_effect_value(effect, SPEED, frame);
    }
    const double rate = ss_effect_value(effect, RATE, 0);
    g_autoptr(SsTimeMap) map =
        ss_time_map_new(clip, speeds, rate >= 1 ? rate : 0, (SsPitch)ss_effect_value(effect, SOUND, 0));
    return rate > 0 || ss_time_changes_speed(map) || map->pitch == SS_PITCH_MUTED ? g_steal_pointer(&map)
                                                                                  : NULL;
}

static void reshape(SsStage *stage, const SsClipInfo *clip)
{
    stage->output.time = stage->time = map_of(stage->effect, clip);
    if (stage->time) {
        stage->output.frames = stage->time->frames;
        stage->output.fields = SS_FIELDS_NONE;
    }
}

/* `written` counts the written frames, and need not be whole. */
static SsFrame *frame_at(SsWork *work, const SsStage *stage, double written, float *lost)
{
    const SsSource fields = ss_source_of_fields(stage->input);
    const SsSource *shown = stage->input->fields == SS_FIELDS_NONE ? stage->input : &fields;
    const bool has_alpha = ss_scene_info(work->scene)->colour.alpha || ss_stage_needs(stage).alpha;
    const SsSource *frames = stage->guide && ss_stage_needs(stage).is_data ? stage->guide->input : shown;
    const int per_frame = frames->frames / stage->input->frames;
    double place = fmax(ss_time_place(stage->time, written), 0) * per_frame;
    place = fabs(place - round(place)) < 1e-3 ? round(place) : place;
    const SsMoments moments = ss_moments_round(work, frames, stage->time, place);
    if (moments.frames[0] == moments.frames[1]) {
        return ss_source_frame(work, shown, moments.frames[0]);
    }
    /* Layers are outlined on the footage. */
    const bool has_fronts = stage->effect->regions->len > 0 &&
                            (!stage->below->effect || stage->below->effect->type->part == SS_PART_PICTURE);
    g_autoptr(SsImage) first = has_fronts ? ss_stage_mask(work, stage, moments.frames[0] / per_frame) : NULL;
    g_autoptr(SsImage) second = has_fronts ? ss_stage_mask(work, stage, moments.frames[1] / per_frame) : NULL;
    return ss_frame_of_picture(
        ss_picture_between(work, frames, shown, moments, (SsImage *[]){first, second}, has_alpha, lost));
}

/* The shutter is open for this share of a written frame, round its start. Nothing counts from beyond a cut.
 */
static SsFrame *exposed(SsWork *work, const SsStage *stage, int frame, double open, int count)
{
    const SsWindow take = ss_source_take(work, stage->input, ss_time_filmed_frame(stage->time, frame));
    g_autoptr(SsImage) table = ss_stage_needs(stage).is_data
                                   ? ss_data_table_new(work->device, &ss_scene_info(work->scene)->colour)
                                   : ss_image_ref((SsImage *)work->light_table);
    g_autoptr(SsImage) light = ss_floats_filled(work->device, stage->output.size, 4, 0);
    g_autoptr(SsImage) picture = NULL;
    int used = 0;
    for (int i = 0; i < count; i++) {
        const double written = frame + open * ((i + 0.5) / count - 0.5);
        const double place = ss_time_place(stage->time, written);
        if (place < take.first || place >= take.last + 1) {
            continue;
        }
        g_autoptr(SsFrame) moment = frame_at(work, stage, written, &(float){0});
        if (!moment) {
            return NULL;
        }
        ss_image_replace(&picture, ss_frame_picture(moment, ss_area_of(stage->output.size)));
        SS_LAUNCH_OVER(work->device, SsAddLight, stage->output.size, .picture = ss_picture_of(picture),
                       .light_table = table->plane.data, .light = light->plane,
                       .weight = 1 / (float)(used + 1));
        used++;
    }
    if (!picture) {
        return frame_at(work, stage, frame, &(float){0});
    }
    SsImage *result = ss_picture_like(picture);
    SS_LAUNCH_OVER(work->device, SsPictureFromLight, stage->output.size, .picture = ss_picture_of(result),
                   .light = light->plane, .light_table = table->plane.data, .white = 255);
    return ss_frame_of_picture(result);
}

static SsFrame *make_frame(SsWork *work, const SsSource *output, int frame, SsKeeping keeping G_GNUC_UNUSED)
{
    const SsStage *stage = ss_stage_of(output);
    if (!stage->time) {
        return ss_source_frame(work, stage->input, frame);
    }
    const double step = ss_time_place(stage->time, frame + 0.5) - ss_time_place(stage->time, frame - 0.5);
    /* The filmed frames have their own blur, which is enough at their own speed. */
    const double open =
        ss_effect_value(stage->effect, SHUTTER, 0) / 360 * (double)ss_ease((float)step, 1.01F, 1.5F);
    const int count = MIN((int)ceil(open * step * EXPOSED_A_FRAME), MOST_EXPOSED);
    if (count > 1) {
        return exposed(work, stage, frame, open, count);
    }
    float lost = 0;
    SsFrame *made = frame_at(work, stage, frame, &lost);
    if (lost > MOST_LOST && stage->reach >= 1) {
        ss_tally_doubt(ss_scene_tallies(work->scene), ss_effect_hash(stage->effect, 0, 0), frame);
    }
    return made;
}

static SsImage *depth(SsWork *work, const SsSource *output, int frame)
{
    return ss_source_depth(work, output->input, ss_time_filmed_frame(output->time, frame));
}

static SsSolvedFrame solved(SsWork *work, const SsSource *output, int frame)
{
    SsSolvedFrame result = ss_source_solved(work, output->input, ss_time_filmed_frame(output->time, frame));
    const SsWindow shot =
        ss_time_written_frames(output->time, (SsWindow){result.shot_first, result.shot_last});
    result.shot_first = shot.first;
    result.shot_last = shot.last;
    return result;
}

static SsGrid *warp(SsWork *work, const SsSource *output, int frame)
{
    return ss_source_warp(work, output->input, ss_time_filmed_frame(output->time, frame));
}

static bool check(const SsEffect *effect, const SsClipInfo *clip, GError **error)
{
    const double rate = ss_effect_value(effect, RATE, 0);
    if (rate > 0 && rate < 1) {
        return ss_fail_usage(
            error, _("The frame rate cannot be %g; give 1 or more, or 0 to keep the clip's."), rate);
    }
    /* A preset is checked against no clip in particular. */
    g_autoptr(SsTimeMap) map = clip->timestamps ? map_of(effect, clip) : NULL;
    return !map || map->frames <= SS_MOST_FRAMES ||
           ss_fail(error,
                   _("At this speed and rate there would be more than %d frames; raise the speed, or cut the "
                     "clip first."),
                   SS_MOST_FRAMES);
}

static SsNeeds needs(const SsEffect *effect G_GNUC_UNUSED)
{
    return (SsNeeds){SS_ANALYSIS_CAMERAS, .frames = 24};
}

const SsEffectType ss_effect_retime = {
    .name = "retime",
    .label = N_("Retime"),
    .help = N_("Slows the clip down, speeds it up or changes its frame rate, and makes the frames between."),
    .params = params,
    .param_count = G_N_ELEMENTS(params),
    .part = SS_PART_TIME,
    .regions = SS_REGIONS_GUIDE,
    .needs = needs,
    .source = {make_frame, depth, solved, warp},
    .reshape = reshape,
    .doubt = N_("Some motion could not be followed in the new frames %s, and is blurred there."),
    .check = check,
};
