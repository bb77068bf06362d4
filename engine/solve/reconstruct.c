#include "engine/solve/reconstruct.h"

#include "engine/solve/grow.h"
#include "engine/solve/keyframes.h"
#include "engine/solve/publish.h"
#include "engine/solve/seed.h"

#define NEARLY_ALL 0.85
#define SEED_PARTS 4
/* Pixels. A rotation that fits this well leaves no parallax to measure. */
#define TRACKING_NOISE 0.3

static SsModel *solve_rotation(SsModel plan, const SsJob *job, GError **error)
{
    plan.turns_only = true;
    plan.thinning = 3;
    plan.tolerance *= 2;
    g_autoptr(SsModel) model = ss_model_new(&plan);
    ss_model_add_landmarks(model, 0);
    return ss_model_grow(model, job, error) ? g_steal_pointer(&model) : NULL;
}

/* Uses every track, with a tolerance that suits this footage. */
static void polish(SsModel *model)
{
    model->thinning = 1;
    ss_model_adjust_whole(model, 5);
    model->tolerance = CLAMP(1.5 * ss_model_error(model, 0.5), 0.15, 2 * model->tolerance);
    ss_model_adjust_whole(model, 12);
}

static void place_frames_between_keys(SsModel *model)
{
    for (int place = 0; place < model->last_key; place++) {
        for (int frame = ss_model_key(model, place) + 1; frame < ss_model_key(model, place + 1); frame++) {
            ss_model_place_frame(model, frame, frame - 1);
        }
    }
}

/* A model with its error. No model is infinitely bad. */
typedef struct {
    SsModel *model;
    double error;
} Candidate;

/* Takes the model over, and keeps it if its error is under this share of the best so far. */
static void consider(Candidate *best, SsModel *model, double share)
{
    const double error = model ? ss_model_error(model, SS_STILL_SHARE) : G_MAXDOUBLE;
    g_autoptr(SsModel) beaten = model;
    if (model && (!best->model || error < share * best->error)) {
        beaten = best->model;
        *best = (Candidate){model, error};
    }
}

static SsModel *grow_from(const SsModel *plan, int first, int end, const SsJob *job)
{
    g_autoptr(SsModel) model = ss_model_seed(plan, first, end);
    return model && ss_model_grow(model, job, NULL) ? g_steal_pointer(&model) : NULL;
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
    const bool is_troubled = best && !plan->zooms && count < SS_MOST_KEYS_AT_ONCE &&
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
    g_autoptr(SsModel) fixed = ss_model_seed(plan, 0, (int)plan->keys->len);
    g_autoptr(SsModel) zoomed = ss_model_seed(zooming, 0, (int)plan->keys->len);
    return fixed && zoomed &&
           ss_model_error(zoomed, SS_STILL_SHARE) < 0.8 * ss_model_error(fixed, SS_STILL_SHARE);
}

/* From the simplest model on; each must explain clearly more than the one before. */
static bool solve_shot(SsModel plan, SsOptics optics, SsSolve *solve, const SsJob *job, GError **error)
{
    g_autoptr(GArray) keys = ss_keyframes_choose(plan.tracks, plan.first, plan.last);
    plan.keys = keys;
    SsModel zooming = plan;
    zooming.zooms = true;
    const bool may_zoom = !plan.focal_is_known && ss_keyframes_change_scale(&plan);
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
                    .is_sideways = optics.is_sideways,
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
