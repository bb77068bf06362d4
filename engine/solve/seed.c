#include "engine/solve/seed.h"

#include "engine/base/geometry.h"
#include "engine/solve/grow.h"
#include "engine/solve/keyframes.h"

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
        const int enough = MAX(SS_FEWEST_SHARED, (int)ss_tracks_in(model->tracks, frame)->len * 2 / 5);
        trial.last_key = trial.first_key + 1;
        while (trial.last_key < MIN(count - 1, trial.first_key + 8) &&
               ss_tracks_count_shared(model->tracks, frame, ss_model_key(model, trial.last_key + 1), NULL) >=
                   enough) {
            trial.last_key++;
        }
        g_auto(Matches) matches = match_ends(&trial);
        g_autofree float *errors = g_new(float, matches.count + 1);
        if (matches.count < SS_FEWEST_SHARED ||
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

typedef enum { START_FROM_TWO_VIEWS, START_FROM_FLAT_SCENE, START_FROM_GROUND, START_COUNT } Start;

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
    if (start != START_FROM_TWO_VIEWS) {
        model->last_key = model->first_key;
        ss_model_add_landmarks(model, model->first_key);
        model->last_key = plan->last_key;
    }
    for (int track = model->first_track; start == START_FROM_GROUND && track < model->end_track; track++) {
        double *place = ss_model_landmark(model, track)->place;
        place[2] *= fmax(1 + 3 * place[1], 0.1);
    }
    for (int place = model->first_key + 1; place <= model->last_key; place++) {
        ss_model_place_frame(model, ss_model_key(model, place), ss_model_key(model, place - 1));
    }
    model->tolerance = 3 * plan->tolerance;
    ss_model_add_all_landmarks(model);
    ss_model_adjust(model, model->first_key, model->last_key, 8, false);
    model->tolerance = plan->tolerance;
    ss_model_adjust_whole(model, 10);
    return g_steal_pointer(&model);
}

/* With little parallax, a scene turned inside out fits nearly as well. It shows in that what is low in the
 * picture, which is mostly the ground, comes out farther away. */
static bool is_inside_out(const SsModel *model)
{
    double sums[6] = {1e-9};
    for (int track = model->first_track; track < model->end_track; track++) {
        const double *place = ss_model_landmark(model, track)->place;
        const double terms[6] = {
            1, place[1], place[2], place[1] * place[1], place[2] * place[2], place[1] * place[2]};
        for (int i = 0; i < 6 && *ss_model_state(model, track) == SS_LANDMARK_GOOD; i++) {
            sums[i] += terms[i];
        }
    }
    return sums[0] * sums[5] - sums[1] * sums[2] <
           -0.2 * sqrt((sums[0] * sums[3] - sums[1] * sums[1]) * (sums[0] * sums[4] - sums[2] * sums[2]));
}

/* Two views mislead when the scene is nearly a plane, and a flat scene when it is deep. */
static SsModel *start_best_model(SsModel plan)
{
    SsModel *best = NULL;
    double least = G_MAXDOUBLE;
    plan.thinning = 2;
    for (Start start = 0; start < START_COUNT && (start != START_FROM_GROUND || is_inside_out(best));
         start++) {
        g_autoptr(SsModel) model = start_model(&plan, start);
        const double error =
            model ? ss_model_error(model, SS_STILL_SHARE) * (is_inside_out(model) ? 1.3 : 1) : G_MAXDOUBLE;
        if (error < least) {
            least = error;
            SsModel *beaten = best;
            best = model;
            model = beaten;
        }
    }
    return best;
}

SsModel *ss_model_seed(const SsModel *plan, int first, int end)
{
    g_autoptr(SsModel) seedless = ss_model_new(plan);
    return choose_seed(seedless, first, end) ? start_best_model(*seedless) : NULL;
}
