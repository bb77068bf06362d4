#include "engine/solve/publish.h"

#define CUBE_SIDE 10.0
/* Radians. With less parallax than this, a point's distance is a guess. */
#define LEAST_PARALLAX 0.004

static double distance_between(const double a[3], const double b[3])
{
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static bool is_measured(const SsModel *model, int number)
{
    const SsTrack *track = ss_track(model->tracks, number);
    const double baseline = distance_between(ss_model_pose(model, track->first)->position,
                                             ss_model_pose(model, ss_track_last(track))->position);
    return *ss_model_state(model, number) == SS_LANDMARK_GOOD && track->points->len >= 3 &&
           baseline * ss_model_landmark(model, number)->place[2] > LEAST_PARALLAX;
}

/* Scene units for each of the model's. */
static double scene_scale(const SsModel *model)
{
    const size_t room = (size_t)model->end_track - (size_t)model->first_track + 1;
    g_autofree float *points = g_new(float, 3 * room);
    g_autofree float *values = g_new(float, room);
    size_t count = 0;
    for (int track = model->first_track; track < model->end_track; track++) {
        if (is_measured(model, track)) {
            double seen[3];
            ss_model_locate(model, track, model->first, seen);
            for (size_t axis = 0; axis < 3; axis++) {
                points[3 * count + axis] = (float)(seen[axis] / ss_model_landmark(model, track)->place[2]);
            }
            count++;
        }
    }
    if (count < 10) {
        return CUBE_SIDE * model->inverse_depth;
    }
    float centre[3];
    for (size_t axis = 0; axis < 3; axis++) {
        for (size_t i = 0; i < count; i++) {
            values[i] = points[3 * i + axis];
        }
        centre[axis] = (ss_percentile(values, count, 0.03) + ss_percentile(values, count, 0.97)) / 2;
        if (axis == 2) {
            centre[axis] = (ss_percentile(values, count, 0) + ss_percentile(values, count, 0.9)) / 2;
        }
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = fmaxf(fmaxf(fabsf(points[3 * i] - centre[0]), fabsf(points[3 * i + 1] - centre[1])),
                          fabsf(points[3 * i + 2] - centre[2]));
    }
    return CUBE_SIDE / 2 / fmax((double)ss_percentile(values, count, 0.9), 1e-9);
}

static SsCamera camera_of(const SsModel *model, int frame, double scale, SsSize size)
{
    const SsPose *origin = ss_model_pose(model, model->first);
    const SsPose *pose = ss_model_pose(model, frame);
    double axes[9];
    double own[9];
    double rotation[9];
    double position[3];
    ss_matrix_from_turn(origin->turn, axes);
    ss_matrix_from_turn(pose->turn, own);
    ss_matrix_times_transposed(axes, own, rotation);
    ss_matrix_apply(axes,
                    (double[]){pose->position[0] - origin->position[0],
                               pose->position[1] - origin->position[1],
                               pose->position[2] - origin->position[2]},
                    position);

    const SsSize tracked = model->tracks->size;
    const double focal_in_units = model->lens.focal * exp(pose->zoom);
    const double focal = focal_in_units * ss_model_unit(model);
    SsCamera camera = {.lens = {(float)(focal / model->aspect), (float)focal, (float)tracked.width / 2,
                                (float)tracked.height / 2,
                                (float)(model->lens.bend * focal_in_units * focal_in_units), tracked.width,
                                tracked.height}};
    for (int i = 0; i < 9; i++) {
        camera.rotation[i] = (float)rotation[i];
    }
    for (int i = 0; i < 3; i++) {
        camera.position[i] = model->turns_only ? 0 : (float)(position[i] * scale);
    }
    return ss_camera_resized(camera, size);
}

static void measure_depth_range(const SsModel *model, int index, double scale, SsSolvedFrame *frame)
{
    const GArray *numbers = ss_tracks_in(model->tracks, index);
    g_autofree float *values = g_new(float, numbers->len + 1);
    size_t count = 0;
    for (guint i = 0; i < numbers->len && !model->turns_only; i++) {
        const int track = g_array_index(numbers, int, i);
        if (*ss_model_state(model, track) == SS_LANDMARK_GOOD &&
            ss_track(model->tracks, track)->points->len >= (guint)MIN(6, model->last - model->first)) {
            double seen[3];
            ss_model_locate(model, track, index, seen);
            values[count++] =
                (float)(ss_model_landmark(model, track)->place[2] / (fmax(seen[2], 1e-3) * scale));
        }
    }
    const float guess = model->turns_only ? 0 : (float)(2 * model->inverse_depth / scale);
    frame->farthest = ss_clamp(ss_percentile(values, count, 0.02), 1 / SS_FAR, 1 / SS_NEAR);
    frame->nearest =
        ss_clamp(count >= 10 ? ss_percentile(values, count, 0.98) : guess, frame->farthest, 1 / SS_NEAR);
}

static SsMotion motion_of(const SsModel *model)
{
    if (!model->turns_only) {
        return SS_MOTION_MOVES;
    }
    const double pixel = 1 / (model->lens.focal * ss_model_unit(model));
    for (int frame = model->first; frame <= model->last; frame++) {
        if (model->zooms || distance_between(ss_model_pose(model, frame)->turn,
                                             ss_model_pose(model, model->first)->turn) > 1.5 * pixel) {
            return SS_MOTION_TURNS;
        }
    }
    return SS_MOTION_STILL;
}

void ss_model_publish(const SsModel *model, SsSize size, SsSolve *solve)
{
    const double scale = model->turns_only ? 1 : scene_scale(model);
    const SsMotion motion = motion_of(model);
    const int shot = model->first > 0 ? solve->frames[model->first - 1].shot + 1 : 0;
    for (int index = model->first; index <= model->last; index++) {
        g_autoptr(GArray) errors = ss_model_frame_errors(model, index);
        SsSolvedFrame *frame = &solve->frames[index];
        *frame =
            (SsSolvedFrame){.camera = camera_of(model, index, scale, size),
                            .shot = shot,
                            .shot_first = model->first,
                            .shot_last = model->last,
                            .motion = motion,
                            .follows_on = ss_tracks_were_lost_at(model->tracks, model->first),
                            .tracks = ss_tracks_were_bridged(model->tracks, index) ? 0 : (int)errors->len};
        frame->error = ss_percentile((float *)errors->data, errors->len, 0.5) * (float)size.height /
                       (float)model->tracks->size.height;
        measure_depth_range(model, index, scale, frame);
    }
}
