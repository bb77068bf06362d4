#include "engine/effects/exposure/exposure.h"

#include "engine/effects/denoise/spatial_filter.h"
#include "engine/effects/exposure/movers.h"
#include "engine/frames/provenance.h"
#include "engine/gather/noise.h"
#include "engine/gather/paper_filter.h"
#include "engine/gather/static_warp.h"
#include "engine/regions/mask.h"

#define STREAK_STEPS 6
/* Where the shutter is closed on the frame itself, this much of it fills what no other frame sees. */
#define LAST_RESORT 1e-4F

void ss_shutter_clear(SsShutter *shutter)
{
    g_clear_pointer(&shutter->weights, g_free);
}

SsShutter ss_shutter_new(SsShutterBlend blend, SsWindow window)
{
    return (SsShutter){blend, window, g_new0(float, MAX(window.last - window.first + 1, 1))};
}

SsShutter ss_shutter_box(SsWork *work, const SsStage *stage, int frame, double length)
{
    const int reach = (int)ceil((length - 1) / 2);
    const SsShutter shutter =
        ss_shutter_new(SS_SHUTTER_AVERAGES, ss_stage_window(work, stage, frame, reach, reach));
    for (int source = shutter.window.first; source <= shutter.window.last; source++) {
        shutter.weights[source - shutter.window.first] =
            ss_clamp((float)(length + 1) / 2 - (float)abs(source - frame), 0, 1);
    }
    return shutter;
}

SsShutter ss_shutter_decay(SsWork *work, const SsStage *stage, int frame, double length, double opacity)
{
    const SsShutter shutter =
        ss_shutter_new(SS_SHUTTER_STREAKS, ss_stage_window(work, stage, frame, (int)length, 0));
    for (int source = shutter.window.first; source <= shutter.window.last; source++) {
        shutter.weights[source - shutter.window.first] =
            (float)(opacity * pow(1 - (frame - source) / (length + 1), 2));
    }
    return shutter;
}

SsShutter ss_shutter_impulses(SsWork *work, const SsStage *stage, int frame, int interval, int copies,
                              bool ahead, double opacity)
{
    const SsSolvedFrame solved = ss_source_solved(work, stage->input, frame);
    const int reach = interval * copies;
    const SsShutter shutter =
        ss_shutter_new(SS_SHUTTER_COPIES, (SsWindow){MAX(solved.shot_first, frame - reach),
                                                     MIN(solved.shot_last, frame + (ahead ? reach : 0))});
    for (int source = shutter.window.first; source <= shutter.window.last; source++) {
        /* The oldest copy fades out and does not pop. */
        const float life = ss_min((float)(reach - abs(source - frame) + 1) / (float)interval, 1);
        shutter.weights[source - shutter.window.first] =
            source % interval ? 0 : (float)opacity * (copies > 1 ? life : 1);
    }
    return shutter;
}

static float weight_at(const SsShutter *shutter, int frame)
{
    return frame >= shutter->window.first && frame <= shutter->window.last
               ? shutter->weights[frame - shutter->window.first]
               : 0;
}

static SsImage *average(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                        const SsShutter *shutter)
{
    const float *light_table = work->light_table->plane.data;
    ss_window_prefetch(work, stage->input, shutter->window);
    g_autoptr(SsImage) depth = ss_source_depth(work, stage->input, frame);
    SsNoise noise;
    if (!depth || !ss_noise_estimate(work, stage->input, frame, &ss_opponent_planes, &noise)) {
        return NULL;
    }
    g_autoptr(SsImage) film = ss_floats_filled(work->device, stage->output.size, SS_FILM_LAYERS, 0);
    SS_LAUNCH_OVER(work->device, SsExpose, stage->output.size, .view = ss_picture_of(original),
                   .light_table = light_table, .film = film->plane,
                   .weight = fmaxf(weight_at(shutter, frame), LAST_RESORT), .alpha_is_weight = false);
    ss_provenance_note(work, (SsContribution){frame, SS_WEIGHT_TOTAL, film, SS_FILM_WEIGHT});
    for (int direction = -1; direction <= 1; direction += 2) {
        g_auto(SsStaticAligner) aligner = {stage->input, frame, depth};
        for (int source = frame + direction;
             direction < 0 ? source >= shutter->window.first : source <= shutter->window.last;
             source += direction) {
            g_autoptr(SsImage) view =
                weight_at(shutter, source) > 0 ? ss_static_aligner_warp(work, &aligner, source, NULL) : NULL;
            if (view) {
                SS_LAUNCH_OVER(work->device, SsExpose, stage->output.size, .view = ss_picture_of(view),
                               .light_table = light_table, .film = film->plane,
                               .weight = weight_at(shutter, source), .alpha_is_weight = true);
                ss_provenance_note(work, (SsContribution){source, SS_WEIGHT_TOTAL, film, SS_FILM_WEIGHT});
            }
        }
    }
    g_autoptr(SsImage) developed = ss_floats_new(work->device, stage->output.size, 3);
    g_autoptr(SsImage) noise_left = ss_floats_new(work->device, stage->output.size, 1);
    SS_LAUNCH_OVER(work->device, SsDevelop, stage->output.size, .film = film->plane,
                   .light_table = light_table, .levels = original->levels, .noise = noise,
                   .opponent = developed->plane, .noise_left = noise_left->plane);
    /* Where few frames overlap, as at the edges, more noise is left; this evens it out. */
    for (int i = 0; i < 2; i++) {
        ss_image_replace(&noise_left, ss_floats_halved(noise_left, 0));
    }
    g_autoptr(GPtrArray) clean = ss_image_list_new();
    for (int channel = 0; channel < 3; channel++) {
        const SsImage noisy = ss_image_layers(developed, channel, 1);
        g_ptr_array_add(clean, ss_spatial_filter(&noisy, noise_left, &noise, channel, SS_FINISH_THOROUGH));
    }
    return ss_cleaned_picture(work, clean, original, &noise, 1, (SsDenoiseMix){1, 1});
}

static void lay_mover(SsWork *work, const SsStage *stage, int frame, int source, SsLayMover job)
{
    g_autoptr(SsImage) picture = ss_source_picture(work, stage->input, source);
    g_autoptr(SsImage) movers = ss_movers_of(work, stage, source);
    if (!movers) {
        return;
    }
    const SsSize size = ss_image_size(movers);
    g_autoptr(SsImage) nearest = ss_floats_filled(work->device, size, 1, 0);
    SS_LAUNCH_OVER(work->device, SsDepthScatter, size, .depth = movers->plane,
                   .views = ss_source_views(work, stage->input, size, source, frame),
                   .nearest = nearest->plane);
    job.source = ss_picture_of(picture);
    job.movers = movers->plane;
    job.nearest = nearest->plane;
    job.views = ss_source_views(work, stage->input, stage->output.size, frame, source);
    ss_device_launch(work->device, SS_KERNEL_ID_SsLayMover, &job, ss_area_of(stage->output.size));
    if (work->provenance) {
        g_autoptr(SsImage) alone = ss_floats_filled(work->device, stage->output.size, SS_STACK_LAYERS, 0);
        job.stack = alone->plane;
        ss_device_launch(work->device, SS_KERNEL_ID_SsLayMover, &job, ss_area_of(stage->output.size));
        ss_provenance_note(
            work, (SsContribution){source, SS_WEIGHT_COVER, alone, SS_STACK_ALPHA, .depth = nearest});
    }
}

static SsImage *overlay(SsWork *work, const SsStage *stage, int frame, const SsImage *original,
                        const SsShutter *shutter)
{
    g_autoptr(SsImage) depth = ss_source_pixel_depth(work, stage->input, frame);
    g_autoptr(SsImage) stack = ss_floats_filled(work->device, stage->output.size, SS_STACK_LAYERS, 0);
    ss_provenance_limit(work, stack, 0);
    SsLayMover job = {.scene = ss_plane_of(depth),
                      .light_table = work->light_table->plane.data,
                      .stack = stack->plane,
                      .steps = shutter->blend == SS_SHUTTER_STREAKS ? STREAK_STEPS : 1};
    for (int source = shutter->window.first; source <= shutter->window.last; source++) {
        job.opacity = fminf(weight_at(shutter, source), 1);
        if (source != frame && job.opacity > 0 && ss_source_can_relate(work, stage->input, frame, source)) {
            lay_mover(work, stage, frame, source, job);
        }
    }
    /* The mover itself takes its place among its copies. */
    lay_mover(work, stage, frame, frame,
              (SsLayMover){.light_table = job.light_table, .stack = job.stack, .opacity = 1, .steps = 1});
    SS_LAUNCH_OVER(work->device, SsFlattenMovers, stage->output.size, .original = ss_picture_of(original),
                   .light_table = job.light_table, .stack = stack->plane);
    return ss_totals_resolve(work, stack, original);
}

typedef struct {
    const SsStage *stage;
    const SsShutter *shutter;
    int frame;
} Moment;

static float paper_weight(SsWork *work G_GNUC_UNUSED, int source, const void *user)
{
    const Moment *moment = user;
    return source == moment->frame && moment->shutter->blend != SS_SHUTTER_AVERAGES
               ? 1
               : weight_at(moment->shutter, source);
}

static SsImage *outside_regions(SsWork *work, int source, const void *user)
{
    const Moment *moment = user;
    g_autoptr(SsImage) mask = source != moment->frame && moment->stage->effect->regions->len
                                  ? ss_stage_mask(work, moment->stage, source)
                                  : NULL;
    return mask ? ss_mask_inverted(mask) : NULL;
}

SsImage *ss_shutter_render(SsWork *work, const SsStage *stage, int frame, SsImage *original,
                           const SsShutter *shutter, double sigma_order)
{
    const bool averages = shutter->blend == SS_SHUTTER_AVERAGES;
    const Moment moment = {stage, shutter, frame};
    const SsPaperFilter filter = {
        .window = {MIN(shutter->window.first, frame), MAX(shutter->window.last, frame)},
        .sigma_order = averages ? 0 : sigma_order,
        .frame_weight = paper_weight,
        .excluded = averages ? NULL : outside_regions,
        .user = &moment};
    g_autoptr(SsImage) result = ss_effect_is_paper(stage->effect)
                                    ? ss_paper_filter(work, &stage->output, frame, &filter, original)
                                    : (averages ? average : overlay)(work, stage, frame, original, shutter);
    g_autoptr(SsImage) mask =
        averages && stage->effect->regions->len ? ss_stage_mask(work, stage, frame) : NULL;
    return result && mask ? ss_pictures_blended(work, original, result, mask, 1) : g_steal_pointer(&result);
}
