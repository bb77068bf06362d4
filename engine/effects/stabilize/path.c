#include "engine/effects/stabilize/path.h"

#include "engine/effects/stabilize/smoothing.h"
#include "engine/layers/layer.h"

/* As shares of the picture's width. */
#define FARTHEST_SHIFT 0.1
#define UNSEEN_SHIFT 0.004
#define FARTHEST_ROLL 0.2
#define SUBJECT_PIXELS 40000
#define SUBJECT_CALM_FRAMES 1.5
/* The plan fades out over this many frames on each side of a weakly solved one. */
#define WEAK_REACH 12

/* Places are in units of the scene's usual distance, so that every axis is about in radians. */
enum { YAW, PITCH, ROLL, PLACE, AXES = PLACE + 3 };

typedef struct {
    const SsSolvedFrame *frames;
    int count;
    double level[9]; /* rows: right, down and ahead, in the world */
    double nearness;
    double field; /* the picture's width over the focal length */
    double *filmed[AXES], *planned[AXES];
} Shot;

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void axis_of(const SsCamera *camera, int axis, double direction[3])
{
    for (int i = 0; i < 3; i++) {
        direction[i] = (double)camera->rotation[3 * i + axis];
    }
}

/* Takes a share of what lies along `other` out of a direction, and gives it unit length again. */
static void turn_away(double direction[3], const double other[3], double share)
{
    const double along = dot(direction, other) * share;
    for (int i = 0; i < 3; i++) {
        direction[i] -= along * other[i];
    }
    const double length = fmax(sqrt(dot(direction, direction)), 1e-9);
    for (int i = 0; i < 3; i++) {
        direction[i] /= length;
    }
}

/* People hold a camera level on average, so down is square to its x axis all through a pan. */
static void find_level(Shot *shot)
{
    double *right = shot->level;
    double *down = shot->level + 3;
    for (int frame = 0; frame < shot->count; frame++) {
        for (int i = 0; i < 3; i++) {
            down[i] += (double)shot->frames[frame].camera.rotation[3 * i + 1];
        }
    }
    for (int step = 0; step < 20 * shot->count; step++) {
        axis_of(&shot->frames[step % shot->count].camera, 0, right);
        turn_away(down, right, 0.5 / shot->count);
    }
    axis_of(&shot->frames[shot->count / 2].camera, 0, right);
    turn_away(right, down, 1);
    for (int i = 0; i < 3; i++) {
        shot->level[6 + i] = right[(i + 1) % 3] * down[(i + 2) % 3] - right[(i + 2) % 3] * down[(i + 1) % 3];
    }
}

static void read_path(Shot *shot)
{
    for (int frame = 0; frame < shot->count; frame++) {
        const SsCamera *camera = &shot->frames[frame].camera;
        double axes[3][3];
        for (int axis = 0; axis < 3; axis++) {
            double direction[3];
            axis_of(camera, axis, direction);
            ss_matrix_apply(shot->level, direction, axes[axis]);
            shot->filmed[PLACE + axis][frame] = (double)camera->position[axis] * shot->nearness;
        }
        const double angles[] = {[YAW] = atan2(axes[2][0], axes[2][2]),
                                 [PITCH] = -asin(CLAMP(axes[2][1], -1, 1)),
                                 [ROLL] = atan2(axes[0][1], axes[1][1])};
        for (int axis = YAW; axis <= ROLL; axis++) {
            const double before = frame > 0 ? shot->filmed[axis][frame - 1] : 0;
            shot->filmed[axis][frame] = before + remainder(angles[axis] - before, 2 * G_PI);
        }
    }
}

static void rotation_of(const Shot *shot, int frame, float rotation[9])
{
    for (int column = 0; column < 3; column++) {
        double direction[3] = {column == 0, column == 1, column == 2};
        for (int axis = ROLL; axis >= YAW; axis--) {
            const double angle = shot->planned[axis][frame];
            double turn[9];
            ss_matrix_from_turn(
                (double[]){axis == PITCH ? angle : 0, axis == YAW ? angle : 0, axis == ROLL ? angle : 0},
                turn);
            ss_matrix_apply(turn, (double[]){direction[0], direction[1], direction[2]}, direction);
        }
        double in_world[3];
        ss_matrix_apply_transposed(shot->level, direction, in_world);
        for (int row = 0; row < 3; row++) {
            rotation[3 * row + column] = (float)in_world[row];
        }
    }
}

/* The angles from the picture's centre to the middle of the regions. False if they are not in the frame. */
static bool find_subject(SsWork *work, const SsSteadying *steadying, int frame, double angles[2])
{
    const SsSource small = ss_source_shrunk(steadying->frames->input, SUBJECT_PIXELS);
    g_autoptr(SsImage) mask = ss_regions_mask(work, &small, steadying->effect->regions, frame);
    if (!mask) {
        return false;
    }
    g_autoptr(SsGrid) grid = ss_grid_from_image(mask, ss_bounds_of_size(small.size));
    const SsLens lens = ss_source_camera(work, &small, frame).lens;
    SsVector sum = {0};
    SS_EACH_CELL (grid, x, y) {
        const SsPoint here = ss_grid_position(grid, x, y);
        const SsVector ray = ss_lens_ray(&lens, here.x, here.y);
        sum = ss_vector_moved(sum, (float[]){ray.x, ray.y, ray.z}, *ss_grid_at(grid, 0, x, y));
    }
    if (sum.z >= 1) {
        angles[YAW] = (double)atan2f(sum.x, sum.z);
        angles[PITCH] = -(double)atan2f(sum.y, sum.z);
    }
    return sum.z >= 1;
}

/* Aims the camera so that the subject keeps its usual place in the picture. */
static void aim_at_subject(SsWork *work, const SsSteadying *steadying, const Shot *shot, double *aims[2])
{
    double angles[2] = {0};
    double sums[2] = {0};
    int seen = 0;
    for (int frame = 0; frame < shot->count && ss_work_continues(work); frame++) {
        const bool is_seen = find_subject(work, steadying, shot->frames->shot_first + frame, angles);
        for (int axis = YAW; axis <= PITCH; axis++) {
            aims[axis][frame] = shot->filmed[axis][frame] + angles[axis];
            for (int earlier = 0; is_seen && seen == 0 && earlier < frame; earlier++) {
                aims[axis][earlier] += angles[axis];
            }
            sums[axis] += is_seen ? angles[axis] : 0;
        }
        seen += is_seen;
    }
    for (int frame = 0; frame < shot->count; frame++) {
        aims[YAW][frame] -= sums[YAW] / MAX(seen, 1);
        aims[PITCH][frame] -= sums[PITCH] / MAX(seen, 1);
    }
}

static void find_limits(const SsSteadying *steadying, const Shot *shot, int axis, double *least, double *most)
{
    const double *filmed = shot->filmed[axis];
    const double cropped = (1 - 1 / (double)steadying->zoom) / 2 * shot->field;
    const double farthest =
        axis == ROLL ? FARTHEST_ROLL : (cropped > 0 ? cropped * 0.6 : FARTHEST_SHIFT * shot->field);
    const double unseen = axis == ROLL ? FARTHEST_ROLL : UNSEEN_SHIFT * shot->field + cropped;
    for (int frame = 0; frame < shot->count; frame++) {
        least[frame] = most[frame] = filmed[frame];
        for (int other = MAX(frame - SS_BORDER_REACH, 0);
             other <= MIN(frame + SS_BORDER_REACH, shot->count - 1); other++) {
            least[frame] = fmin(least[frame], filmed[other]);
            most[frame] = fmax(most[frame], filmed[other]);
        }
        const double slack = steadying->mode == SS_STEADY_SMOOTH ? unseen : 6 * unseen;
        least[frame] = fmax(least[frame] - slack, filmed[frame] - farthest);
        most[frame] = fmin(most[frame] + slack, filmed[frame] + farthest);
    }
}

static void plan_axes(SsWork *work, const SsSteadying *steadying, Shot *shot)
{
    const size_t count = (size_t)shot->count;
    g_autofree double *lists = g_new0(double, 5 * count);
    double *least = lists;
    double *most = lists + count;
    double *aims[] = {[YAW] = lists + 2 * count, [PITCH] = lists + 3 * count, [ROLL] = lists + 4 * count};
    const bool follows = steadying->mode == SS_STEADY_SUBJECT && steadying->effect->regions->len > 0;
    const bool is_level = ss_effect_value(steadying->effect, SS_STEADY_HORIZON, 0) > 0;
    if (follows) {
        aim_at_subject(work, steadying, shot, aims);
    }
    for (int i = 0; i < AXES; i++) {
        const bool is_aimed = i == ROLL ? is_level : follows && i < ROLL;
        const double calm = (double)steadying->calm_frames;
        find_limits(steadying, shot, i, least, most);
        ss_axis_plan(
            &(SsAxis){shot->count, is_aimed ? aims[i] : shot->filmed[i], least, most,
                      is_aimed && i < ROLL ? SUBJECT_CALM_FRAMES : calm,
                      is_aimed ? 0
                               : (steadying->mode == SS_STEADY_LOCKED ? 0.03 * shot->count : 0.004 * calm) *
                                     shot->field},
            shot->planned[i]);
    }
}

/* 0 on a frame whose camera cannot be trusted, rising to 1 away from such frames. */
static double trust_at(const Shot *shot, int frame)
{
    int distance = WEAK_REACH;
    for (int other = MAX(frame - WEAK_REACH, 0); other <= MIN(frame + WEAK_REACH, shot->count - 1); other++) {
        distance =
            ss_solved_frame_is_weak(shot->frames[other]) ? MIN(distance, abs(other - frame)) : distance;
    }
    return (double)ss_ease((float)distance, 0, WEAK_REACH);
}

/* An SsCamera for each frame of the shot that starts on the request's frame. */
static SsRecord *make_path(SsWork *work, SsRequest request)
{
    const SsSteadying *steadying = request.user;
    const int count = ss_source_shot(work, steadying->frames, request.frame).last - request.frame + 1;
    g_autofree SsSolvedFrame *frames = g_new(SsSolvedFrame, count);
    for (int i = 0; i < count; i++) {
        frames[i] = ss_source_solved(work, steadying->frames, request.frame + i);
    }
    Shot shot = {frames, count};
    g_autofree double *lists = g_new0(double, (size_t)shot.count * 2 * AXES);
    for (int axis = 0; axis < AXES; axis++) {
        shot.filmed[axis] = lists + (ptrdiff_t)axis * shot.count;
        shot.planned[axis] = lists + (ptrdiff_t)(AXES + axis) * shot.count;
    }
    for (int frame = 0; frame < shot.count; frame++) {
        const SsSolvedFrame *solved = &shot.frames[frame];
        shot.nearness += (double)fmaxf((solved->nearest + solved->farthest) / 2, 1 / SS_FAR) / shot.count;
        shot.field += solved->camera.lens.width / (double)solved->camera.lens.focal_x / shot.count;
    }
    find_level(&shot);
    read_path(&shot);
    plan_axes(work, steadying, &shot);
    SsRecord *path = ss_record_new(NULL, sizeof(SsCamera) * (size_t)count);
    for (int frame = 0; frame < shot.count; frame++) {
        const double trust = trust_at(&shot, frame);
        for (int axis = 0; axis < AXES; axis++) {
            shot.planned[axis][frame] += (shot.filmed[axis][frame] - shot.planned[axis][frame]) * (1 - trust);
        }
        shot.planned[ROLL][frame] -= ss_effect_value(steadying->effect, SS_STEADY_ROLL, 0) * G_PI / 180;
        SsCamera *camera = (SsCamera *)path->data + frame;
        *camera = ss_source_camera(work, steadying->frames, request.frame + frame);
        rotation_of(&shot, frame, camera->rotation);
        for (int axis = 0; axis < 3; axis++) {
            camera->position[axis] = (float)(shot.planned[PLACE + axis][frame] / shot.nearness);
        }
    }
    return path;
}

SsCamera ss_steady_camera(SsWork *work, const SsSteadying *steadying, int frame)
{
    const int first = ss_source_shot(work, steadying->frames, frame).first;
    g_autoptr(SsRecord) path = ss_cached(work, make_path, ss_steadying_request(steadying, first));
    return path ? ((const SsCamera *)path->data)[frame - first]
                : ss_source_camera(work, steadying->frames, frame);
}
