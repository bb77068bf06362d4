#include "engine/solve/reconstruct.h"

#include "engine/solve/model.h"
#include "engine/solve/publish.h"

#include <glib/gi18n.h>

#define LOCAL_KEYS 5
#define LONGEST_KEY_GAP 12
/* More keyframes than this are adjusted in overlapping stretches, so that cost stays in step with length. */
#define MOST_KEYS_AT_ONCE 90
#define STRETCH_KEYS 48
#define STRETCH_OVERLAP 10
#define FEWEST_SHARED 24
#define LEAST_ZOOM 1.06
/* Models are compared on the error below which this share of sightings lie; the rest may be movers. */
#define STILL_SHARE 0.65
#define NEARLY_ALL 0.85
#define SEED_PARTS 4
/* Pixels. A rotation that fits this well leaves no parallax to measure. */
#define TRACKING_NOISE 0.3

/* How many tracks two frames share, and the median distance that they travel. */
static int count_shared(const SsTracks *tracks, int earlier, int later, float *travel)
{
    const GArray *numbers = ss_tracks_in(tracks, earlier);
    g_autofree float *distances = g_new(float, numbers->len + 1);
    size_t count = 0;
    for (guint i = 0; i < numbers->len; i++) {
        const SsTrack *track = ss_track(tracks, g_array_index(numbers, int, i));
        if (ss_track_is_in(track, later)) {
            distances[count++] =
                ss_point_distance(ss_track_point(track, earlier), ss_track_point(track, later));
        }
    }
    if (travel) {
        *travel = ss_percentile(distances, count, 0.5);
    }
    return (int)count;
}

static GArray *choose_keyframes(const SsTracks *tracks, int first, int last)
{
    GArray *keys = g_array_new(FALSE, FALSE, sizeof(int));
    const float far_enough = 0.04F * (float)MAX(tracks->size.width, tracks->size.height);
    const int longest_gap = CLAMP((last - first) / 12, 1, LONGEST_KEY_GAP);
    g_array_append_val(keys, first);
    for (int frame = first + 1, key = first; frame <= last; frame++) {
        float travel = 0;
        const int kept = frame < last ? count_shared(tracks, key, frame + 1, &travel) : 0;
        if (ss_tracks_were_bridged(tracks, frame)) {
            continue;
        }
        if (frame - key >= longest_gap || kept * 10 <= (int)ss_tracks_in(tracks, key)->len * 6 ||
            (travel > far_enough && frame - key >= 3)) {
            key = frame;
            g_array_append_val(keys, key);
        }
    }
    return keys;
}

static void add_all_landmarks(SsModel *model)
{
    for (int place = model->first_key; place <= model->last_key; place++) {
        ss_model_add_landmarks(model, place);
    }
}

/* Strays get another chance first: the lens or the path may have been what was wrong. */
static void adjust_whole(SsModel *model, int iterations)
{
    add_all_landmarks(model);
    if (model->last_key - model->first_key < MOST_KEYS_AT_ONCE) {
        ss_model_adjust(model, model->first_key, model->last_key, iterations, true);
        return;
    }
    for (int from = model->first_key;
         from + STRETCH_OVERLAP <= model->last_key && !g_cancellable_is_cancelled(model->cancel);
         from += STRETCH_KEYS - STRETCH_OVERLAP) {
        ss_model_adjust(model, from, MIN(from + STRETCH_KEYS - 1, model->last_key), iterations, false);
    }
}

static void add_keyframe(SsModel *model, bool later)
{
    const int neighbour = later ? model->last_key : model->first_key;
    const int place = later ? ++model->last_key : --model->first_key;
    ss_model_place_frame(model, ss_model_key(model, place), ss_model_key(model, neighbour));
    ss_model_add_landmarks(model, place);
    if (!model->turns_only && (model->last_key - model->first_key) % 2 == 0) {
        ss_model_adjust(model, MAX(model->first_key + !!later, place - LOCAL_KEYS + 1),
                        MIN(model->last_key - !later, place + LOCAL_KEYS - 1), 3, false);
    }
}

/* Adds keyframes on both sides until all are in. */
static bool grow(SsModel *model, const SsJob *job, GError **error)
{
    const int count = (int)model->keys->len;
    int adjusted_at = model->last_key - model->first_key + 1;
    for (int size = adjusted_at + 1; size <= count; size++) {
        if (!ss_job_continues(job, error)) {
            return false;
        }
        add_keyframe(model, model->last_key < count - 1);
        if (size >= 2 * adjusted_at && size >= 4 && size * 5 < count * 4 && size < 80) {
            adjust_whole(model, 6);
            adjusted_at = size;
        }
        if (!model->turns_only) {
            ss_job_report(job, _("Solving"), model->first + (model->last - model->first) * size / count,
                          (int)model->tracks->frames->len);
        }
    }
    adjust_whole(model, 10);
    return ss_job_continues(job, error);
}

static SsModel *solve_rotation(SsModel plan, const SsJob *job, GError **error)
{
    plan.turns_only = true;
    plan.thinning = 3;
    plan.tolerance *= 2;
    g_autoptr(SsModel) model = ss_model_new(&plan);
    ss_model_add_landmarks(model, 0);
    return grow(model, job, error) ? g_steal_pointer(&model) : NULL;
}

typedef struct {
    SsPoint *first, *second; /* rays */
    int count;
} Matches;

static void clear_matches(Matches *matches)
{
    g_free(matches->first);
    g_free(matches->second);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Matches, clear_matches)

static Matches match_ends(const SsModel *model)
{
    const int earlier = ss_model_key(model, model->first_key);
    const int later = ss_model_key(model, model->last_key);
    const GArray *numbers = ss_tracks_in(model->tracks, earlier);
    Matches matches = {g_new(SsPoint, numbers->len + 1), g_new(SsPoint, numbers->len + 1), 0};
    for (guint i = 0; i < numbers->len; i++) {
        const int track = g_array_index(numbers, int, i);
        if (ss_track_is_in(ss_track(model->tracks, track), later)) {
            matches.first[matches.count] = ss_model_ray(model, track, earlier);
            matches.second[matches.count++] = ss_model_ray(model, track, later);
        }
    }
    return matches;
}

/* Sets the model's keyframes to the stretch, from `first` to before `count`, with the most parallax between
 * its ends. */
static bool choose_seed(SsModel *model, int first, int count)
{
    SsModel trial = *model;
    float best = -1;
    for (trial.first_key = first; trial.first_key < count - 1; trial.first_key += 1 + (count - first) / 24) {
        const int frame = ss_model_key(model, trial.first_key);
        const int enough = MAX(FEWEST_SHARED, (int)ss_tracks_in(model->tracks, frame)->len * 2 / 5);
        trial.last_key = trial.first_key + 1;
        while (trial.last_key < MIN(count - 1, trial.first_key + 8) &&
               count_shared(model->tracks, frame, ss_model_key(model, trial.last_key + 1), NULL) >= enough) {
            trial.last_key++;
        }
        g_auto(Matches) matches = match_ends(&trial);
        g_autofree float *errors = g_new(float, matches.count + 1);
        if (matches.count < FEWEST_SHARED ||
            !ss_vision_plane_errors(matches.first, matches.second, matches.count, errors)) {
            continue;
        }
        const float score = ss_percentile(errors, (size_t)matches.count, 0.5) * (float)matches.count;
        if (score > best) {
            best = score;
            model->first_key = trial.first_key;
            model->last_key = trial.last_key;
        }
    }
    return best >= 0;
}

typedef enum { START_FROM_TWO_VIEWS, START_FROM_FLAT_SCENE, START_COUNT } Start;

static bool pose_far_end(SsModel *model)
{
    g_auto(Matches) matches = match_ends(model);
    double rotation[9];
    double translation[3];
    if (!ss_vision_relative_pose(matches.first, matches.second, matches.count,
                                 1.5 * model->tolerance / (model->lens.focal * ss_model_unit(model)),
                                 rotation, translation)) {
        return false;
    }
    SsPose *pose = ss_model_pose(model, ss_model_key(model, model->last_key));
    ss_turn_from_matrix(rotation, pose->turn);
    ss_matrix_apply_transposed(
        rotation, (double[]){-0.1 * translation[0], -0.1 * translation[1], -0.1 * translation[2]},
        pose->position);
    /* Landmarks from the two ends alone, to place the frames between by. */
    g_autoptr(GArray) ends = g_array_new(FALSE, FALSE, sizeof(int));
    g_array_append_vals(
        ends, (int[]){ss_model_key(model, model->first_key), ss_model_key(model, model->last_key)}, 2);
    SsModel pair = *model;
    pair.keys = ends;
    pair.first_key = 0;
    pair.last_key = 1;
    pair.tolerance *= 2;
    ss_model_add_landmarks(&pair, 0);
    return true;
}

static SsModel *start_model(const SsModel *plan, Start start)
{
    g_autoptr(SsModel) model = ss_model_new(plan);
    if (start == START_FROM_TWO_VIEWS && !pose_far_end(model)) {
        return NULL;
    }
    if (start == START_FROM_FLAT_SCENE) {
        model->last_key = model->first_key;
        ss_model_add_landmarks(model, model->first_key);
        model->last_key = plan->last_key;
    }
    for (int place = model->first_key + 1; place <= model->last_key; place++) {
        ss_model_place_frame(model, ss_model_key(model, place), ss_model_key(model, place - 1));
    }
    model->tolerance = 3 * plan->tolerance;
    add_all_landmarks(model);
    ss_model_adjust(model, model->first_key, model->last_key, 8, false);
    model->tolerance = plan->tolerance;
    adjust_whole(model, 10);
    return g_steal_pointer(&model);
}

/* Two views mislead when the scene is nearly a plane, and a flat scene when it is deep. */
static SsModel *start_best_model(SsModel plan)
{
    SsModel *best = NULL;
    double least = G_MAXDOUBLE;
    plan.thinning = 2;
    for (Start start = 0; start < START_COUNT; start++) {
        g_autoptr(SsModel) model = start_model(&plan, start);
        const double error = model ? ss_model_error(model, STILL_SHARE) : G_MAXDOUBLE;
        if (error < least) {
            least = error;
            SsModel *beaten = best;
            best = model;
            model = beaten;
        }
    }
    return best;
}

/* Uses every track, with a tolerance that suits this footage. */
static void polish(SsModel *model)
{
    model->thinning = 1;
    adjust_whole(model, 5);
    model->tolerance = CLAMP(1.5 * ss_model_error(model, 0.5), 0.15, 2 * model->tolerance);
    adjust_whole(model, 12);
}

static void place_frames_between_keys(SsModel *model)
{
    for (int place = 0; place < model->last_key; place++) {
        for (int frame = ss_model_key(model, place) + 1; frame < ss_model_key(model, place + 1); frame++) {
            ss_model_place_frame(model, frame, frame - 1);
        }
    }
}

/* The spread of the tracks that two frames share, in the later over that in the earlier. */
static double growth_between(const SsTracks *tracks, int earlier, int later)
{
    const GArray *numbers = ss_tracks_in(tracks, earlier);
    g_autofree float *ratios = g_new(float, numbers->len + 1);
    size_t count = 0;
    const SsTrack *other = NULL;
    for (guint i = 0; i < numbers->len; i++) {
        const SsTrack *track = ss_track(tracks, g_array_index(numbers, int, i));
        if (other && ss_track_is_in(track, later)) {
            ratios[count++] =
                (ss_point_distance(ss_track_point(track, later), ss_track_point(other, later)) + 1) /
                (ss_point_distance(ss_track_point(track, earlier), ss_track_point(other, earlier)) + 1);
        }
        other = ss_track_is_in(track, later) ? track : other;
    }
    return count >= FEWEST_SHARED ? (double)ss_percentile(ratios, count, 0.5) : 1;
}

/* A walk forwards does this too, so it only says that a zoom is worth trying. */
static bool picture_grows_or_shrinks(const SsModel *plan)
{
    double scale = 1;
    double extremes[2] = {1, 1};
    for (int place = 1; place < (int)plan->keys->len; place++) {
        scale *= growth_between(plan->tracks, ss_model_key(plan, place - 1), ss_model_key(plan, place));
        extremes[0] = fmin(extremes[0], scale);
        extremes[1] = fmax(extremes[1], scale);
    }
    return extremes[1] > LEAST_ZOOM * extremes[0];
}

/* A model with its error. No model is infinitely bad. */
typedef struct {
    SsModel *model;
    double error;
} Candidate;

/* Takes the model over, and keeps it if its error is under this share of the best so far. */
static void consider(Candidate *best, SsModel *model, double share)
{
    const double error = model ? ss_model_error(model, STILL_SHARE) : G_MAXDOUBLE;
    g_autoptr(SsModel) beaten = model;
    if (model && (!best->model || error < share * best->error)) {
        beaten = best->model;
        *best = (Candidate){model, error};
    }
}

static SsModel *seed_within(const SsModel *plan, int first, int end)
{
    g_autoptr(SsModel) seedless = ss_model_new(plan);
    return choose_seed(seedless, first, end) ? start_best_model(*seedless) : NULL;
}

static SsModel *grow_from(const SsModel *plan, int first, int end, const SsJob *job)
{
    g_autoptr(SsModel) model = seed_within(plan, first, end);
    return model && grow(model, job, NULL) ? g_steal_pointer(&model) : NULL;
}

/* High if many tracks agree in every keyframe. A mover can outnumber the world for a while, but seldom
 * throughout. */
static double steady_support(const SsModel *model)
{
    double sum = 0;
    for (int place = 0; model && place <= model->last_key; place++) {
        g_autoptr(GArray) errors = ss_model_frame_errors(model, ss_model_key(model, place));
        double agreeing = 1;
        for (guint i = 0; i < errors->len; i++) {
            agreeing += 1 / (1 + pow((double)g_array_index(errors, float, i) / TRACKING_NOISE, 2));
        }
        sum += log(agreeing);
    }
    return sum;
}

/* A large mover looks like parallax, and draws the seed to itself. Then other seeds are tried. */
static SsModel *solve_motion(const SsModel *plan, const SsJob *job)
{
    const int count = (int)plan->keys->len;
    SsModel *best = grow_from(plan, 0, count, job);
    const bool is_troubled = best && !plan->zooms && count < MOST_KEYS_AT_ONCE &&
                             ss_model_error(best, NEARLY_ALL) > 10 * plan->tolerance;
    for (int part = 0; is_troubled && part < SEED_PARTS; part++) {
        g_autoptr(SsModel) other =
            grow_from(plan, count * part / SEED_PARTS, MIN(count * (part + 1) / SEED_PARTS + 1, count), job);
        if (steady_support(other) > steady_support(best)) {
            SsModel *beaten = best;
            best = other;
            other = beaten;
        }
    }
    return best;
}

/* One stretch, solved both ways, tells whether solving the shot anew as a zoom is worth its time. */
static bool gains_from_zoom(const SsModel *plan, const SsModel *zooming)
{
    g_autoptr(SsModel) fixed = seed_within(plan, 0, (int)plan->keys->len);
    g_autoptr(SsModel) zoomed = seed_within(zooming, 0, (int)plan->keys->len);
    return fixed && zoomed && ss_model_error(zoomed, STILL_SHARE) < 0.8 * ss_model_error(fixed, STILL_SHARE);
}

/* From the simplest model on; each must explain clearly more than the one before. */
static bool solve_shot(SsModel plan, SsOptics optics, SsSolve *solve, const SsJob *job, GError **error)
{
    g_autoptr(GArray) keys = choose_keyframes(plan.tracks, plan.first, plan.last);
    plan.keys = keys;
    SsModel zooming = plan;
    zooming.zooms = true;
    const bool may_zoom = !plan.focal_is_known && picture_grows_or_shrinks(&plan);
    Candidate best = {0};
    consider(&best, solve_rotation(plan, job, error), 1);
    if (!best.model) {
        return false;
    }
    consider(&best, may_zoom && best.error > TRACKING_NOISE ? solve_rotation(zooming, job, NULL) : NULL, 0.6);
    consider(&best, best.error > TRACKING_NOISE ? solve_motion(&plan, job) : NULL, 0.6);
    const bool tries_zoom =
        may_zoom && (best.model->turns_only ? best.error > TRACKING_NOISE : gains_from_zoom(&plan, &zooming));
    consider(&best, tries_zoom ? solve_motion(&zooming, job) : NULL, best.model->turns_only ? 0.6 : 0.75);
    g_autoptr(SsModel) model = best.model;
    polish(model);
    place_frames_between_keys(model);
    ss_model_publish(model, optics.size, solve);
    return ss_job_continues(job, error);
}

SsSolve *ss_reconstruct(const SsTracks *tracks, SsOptics optics, const SsJob *job, GError **error)
{
    const int frames = (int)tracks->frames->len;
    g_autofree SsSolve *solve = ss_solve_new(frames);
    const double across = (double)tracks->size.width / optics.size.width;
    const double down = (double)tracks->size.height / optics.size.height;
    SsModel plan = {.tracks = tracks,
                    .last = -1,
                    .cancel = job->cancel,
                    .aspect = optics.aspect * down / across,
                    .focal_is_known = optics.focal > 0,
                    .thinning = 1,
                    .tolerance = 1,
                    .inverse_depth = 1};
    plan.lens.focal = optics.focal * across * plan.aspect / ss_model_unit(&plan);
    for (guint shot = 0; shot <= tracks->cuts->len; shot++) {
        plan.first = plan.last + 1;
        plan.last = (shot < tracks->cuts->len ? g_array_index(tracks->cuts, int, shot) : frames) - 1;
        plan.first_track = plan.end_track;
        while (plan.end_track < (int)tracks->tracks->len &&
               ss_track(tracks, plan.end_track)->first <= plan.last) {
            plan.end_track++;
        }
        if (!solve_shot(plan, optics, solve, job, error)) {
            return NULL;
        }
    }
    ss_job_report(job, _("Solving"), frames, frames);
    return g_steal_pointer(&solve);
}
