#include "engine/depth/imported.h"

#include "engine/depth/depth.h"
#include "engine/depth/relative.h"

#define SCALE_FRAMES 3
#define SCALE_SAMPLES 4000
/* The typical depth of a shot that has no scale of its own. */
#define USUAL_DEPTH 5.0F

static const char *file_for(const SsScene *scene, int frame)
{
    return g_ptr_array_index(ss_scene_given(scene)->depth_files, frame);
}

/* -1 if the shot has none. */
static int nearest_with_file(const SsScene *scene, const SsSolvedFrame *solved, int frame)
{
    for (int away = 0; away <= solved->shot_last - solved->shot_first; away++) {
        const int sides[2] = {MAX(frame - away, solved->shot_first), MIN(frame + away, solved->shot_last)};
        if (file_for(scene, sides[0]) || file_for(scene, sides[1])) {
            return file_for(scene, sides[0]) ? sides[0] : sides[1];
        }
    }
    return -1;
}

static int sampled_frame(const SsScene *scene, const SsSolvedFrame *solved, int sample)
{
    return nearest_with_file(scene, solved,
                             solved->shot_first + (solved->shot_last - solved->shot_first) *
                                                      (2 * sample + 1) / (2 * SCALE_FRAMES));
}

/* Adds some of a map's values; with our own depth, each times that inverse depth where it is trusted. */
static void sample_map(const SsDepthMap *map, const SsImage *own, GArray *samples)
{
    g_autofree float *values = own ? ss_image_read(own) : NULL;
    const SsPlane plane =
        own ? ss_plane_packed(values, own->plane.width, own->plane.height, own->plane.width, SS_DEPTH_LAYERS)
            : (SsPlane){0};
    const int count = map->values ? map->size.width * map->size.height : 0;
    for (int i = 0; i < count; i += count / SCALE_SAMPLES | 1) {
        const div_t place = div(i, map->size.width);
        const SsTaps taps = ss_taps_over(plane, map->size.width, map->size.height, (float)place.rem + 0.5F,
                                         (float)place.quot + 0.5F);
        const float value = map->values[i] * (own ? (ss_sample(plane, SS_DEPTH_CONFIDENCE, taps) > 0.2F
                                                         ? ss_sample(plane, SS_DEPTH_INVERSE, taps)
                                                         : 0)
                                                  : 1);
        if (value > 0) {
            g_array_append_val(samples, value);
        }
    }
}

static GArray *sample_shot(SsWork *work, const SsSolvedFrame *solved, bool with_own)
{
    const SsScene *scene = work->scene;
    GArray *samples = g_array_new(FALSE, FALSE, sizeof(float));
    for (int sample = 0; sample < SCALE_FRAMES && !work->error && sampled_frame(scene, solved, sample) >= 0;
         sample++) {
        const int frame = sampled_frame(scene, solved, sample);
        g_auto(SsDepthMap) map = ss_given_depth_read(work, frame);
        g_autoptr(SsImage) own = with_own ? ss_depth_as_found(work, frame) : NULL;
        sample_map(&map, own, samples);
    }
    return samples;
}

static float units_without_parallax(const SsScene *scene, GArray *samples)
{
    const float stated = (float)ss_scene_settings(scene)->depth_scale;
    return stated > 0 ? stated : ss_percentile((float *)samples->data, samples->len, 0.5) / USUAL_DEPTH;
}

static SsGivenDepth kind_in_shot(SsWork *work, const SsSolvedFrame *solved)
{
    int frames[SCALE_FRAMES];
    for (int sample = 0; sample < SCALE_FRAMES; sample++) {
        frames[sample] = sampled_frame(work->scene, solved, sample);
    }
    return ss_given_depth_classify(work, frames, *frames < 0 ? 0 : SCALE_FRAMES,
                                   solved->motion == SS_MOTION_MOVES);
}

static void *take_for_shot(SsWork *work, int unused G_GNUC_UNUSED, void *user)
{
    SsSolvedFrame *first = user;
    g_autoptr(GArray) samples = sample_shot(work, first, false);
    if (samples->len == 0) {
        return user;
    }
    const bool is_metric = kind_in_shot(work, first) == SS_GIVEN_METRIC;
    const float units = units_without_parallax(work->scene, samples);
    const float farthest =
        ss_clamp(units / ss_percentile((float *)samples->data, samples->len, 0.98), 1 / SS_FAR, 1 / SS_NEAR);
    const float nearest =
        ss_clamp(units / ss_percentile((float *)samples->data, samples->len, 0.02), farthest, 1 / SS_NEAR);
    for (SsSolvedFrame *frame = first; frame <= first + (first->shot_last - first->shot_first); frame++) {
        frame->motion = SS_MOTION_MEASURED;
        frame->farthest = is_metric ? farthest : SS_RELATIVE_FARTHEST;
        frame->nearest = is_metric ? nearest : SS_RELATIVE_NEAREST;
    }
    return user;
}

bool ss_solve_take_imported_depth(SsScene *scene, SsSolve *solve, const SsJob *job, GError **error)
{
    for (SsSolvedFrame *first = solve->frames;
         ss_scene_given(scene)->depth_files && first < solve->frames + solve->count;
         first = solve->frames + first->shot_last + 1) {
        if (first->motion != SS_MOTION_MOVES &&
            !ss_scene_run(scene, job, take_for_shot, NULL, 0, first, error)) {
            return false;
        }
    }
    return true;
}

static SsRecord *make_kind(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    const SsGivenDepth kind = kind_in_shot(work, &solved);
    return SS_RECORD_OF(kind);
}

/* The file's units in one of the scene's. A stated scale can only hold for the user's own cameras. */
static SsRecord *make_units(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, ss_scene_decoded(work->scene), request.frame);
    const SsAnalysisSettings *settings = ss_scene_settings(work->scene);
    const bool moves = solved.motion == SS_MOTION_MOVES;
    g_autoptr(GArray) samples = sample_shot(work, &solved, moves);
    float units = moves ? ss_percentile((float *)samples->data, samples->len, 0.5)
                        : units_without_parallax(work->scene, samples);
    const float stated = (float)settings->depth_scale;
    if (stated > 0 && settings->cameras && units > 0 && fabsf(logf(units / stated)) > 1) {
        ss_job_notify(work->job,
                      _("The depth seems to fit the cameras at a scale of %g, not %g; leave --depth-scale "
                        "out to use that."),
                      (double)units, (double)stated);
    }
    units = stated > 0 && (units <= 0 || settings->cameras) ? stated : units;
    if (units <= 0 && !work->error) {
        ss_fail(&work->error,
                _("The scale of the depth at “%s” cannot be found from frames %d-%d; give --depth-scale."),
                settings->depth, request.frame, solved.shot_last);
    }
    return SS_RECORD_OF(units);
}

bool ss_depth_is_imported(SsWork *work, int frame)
{
    return ss_scene_given(work->scene)->depth_files &&
           (file_for(work->scene, frame) ||
            ss_source_solved(work, ss_scene_decoded(work->scene), frame).motion == SS_MOTION_MEASURED);
}

/* A sensor's holes are mostly its shadows, which lie on the farther side of an edge. */
static SsImage *without_holes(SsWork *work, const SsDepthMap *map, float units)
{
    const size_t count = (size_t)map->size.width * (size_t)map->size.height;
    g_autofree float *layers = g_new0(float, 3 * count);
    for (size_t i = 0; i < count; i++) {
        layers[i] =
            map->values[i] > 0 ? ss_clamp(units / map->values[i], 1 / SS_FAR, 1 / SS_NEAR) : 2 / SS_NEAR;
    }
    g_autoptr(SsImage) inverse = ss_floats_new(work->device, map->size, 1);
    ss_image_write(inverse, layers);
    ss_image_replace(&inverse, ss_floats_dilated(inverse, -0.008F * (float)map->size.width));
    g_autofree float *beside = ss_image_read(inverse);
    for (size_t i = 0; i < count; i++) {
        const bool is_known = map->values[i] > 0;
        const float weight = is_known || beside[i] <= 1 / SS_NEAR ? 1 : 1e-6F;
        layers[i] = is_known ? layers[i] : (weight < 1 ? weight / SS_FAR : beside[i]);
        layers[count + i] = is_known ? 1 : 0.1F * weight;
        layers[2 * count + i] = weight;
    }
    g_autoptr(SsImage) weighted = ss_floats_new(work->device, map->size, SS_DEPTH_LAYERS + 1);
    ss_image_write(weighted, layers);
    return ss_floats_without_holes(weighted);
}

SsImage *ss_depth_as_imported(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSolvedFrame solved = ss_source_solved(work, &footage, frame);
    const int source = nearest_with_file(work->scene, &solved, frame);
    if (source < 0) {
        return ss_depth_as_found(work, frame);
    }
    SsGivenDepth kind = SS_GIVEN_METRIC;
    SS_RECORD_TAKE(
        ss_cached(work, make_kind, (SsRequest){&footage, solved.shot_first, .keeping = SS_KEEP_ON_DISK}),
        kind);
    if (kind != SS_GIVEN_METRIC) {
        g_autoptr(SsImage) fitted = ss_relative_depth(work, frame, source, kind);
        return fitted && fitted->plane.width > footage.size.width ? ss_floats_resized(fitted, footage.size)
                                                                  : g_steal_pointer(&fitted);
    }
    float units = 1;
    g_auto(SsDepthMap) map =
        SS_RECORD_TAKE(ss_cached(work, make_units, (SsRequest){&footage, solved.shot_first}), units)
            ? ss_given_depth_read(work, source)
            : (SsDepthMap){0};
    if (!map.values) {
        return NULL;
    }
    g_autoptr(SsImage) depth = without_holes(work, &map, units);
    return map.size.width > footage.size.width ? ss_floats_resized(depth, footage.size)
                                               : g_steal_pointer(&depth);
}
