#include "engine/exchange/completion.h"

#include "engine/solve/bundle.h"

/* Frames on each side that a point is triangulated from. */
#define SPAN 20
#define FEWEST_POINTS 10
#define SAMPLED_FRAMES 10
#define NO_FIT 1e3F

/* A track as a point on a ray of one frame. */
typedef struct {
    int anchor;
    SsVector ray;
    float inverse_depth;
    float error, parallax; /* pixels, in the other frame that it was found with */
    SsPoint seen;          /* in the frame that was asked about */
} Point;

static const SsCamera *camera_at(const SsCompletion *completion, int frame)
{
    return &completion->solve->frames[frame].camera;
}

static SsPoint place_in(const SsCompletion *completion, const SsTrack *track, int frame)
{
    const SsLens *lens = &camera_at(completion, frame)->lens;
    const SsSize tracked = completion->tracks->size;
    const SsPoint point = ss_track_point(track, frame);
    return (SsPoint){(point.x / (float)tracked.width + 0.5F) * (float)lens->width,
                     (point.y / (float)tracked.height + 0.5F) * (float)lens->height};
}

static SsSighting sight(const SsCompletion *completion, const Point *point, int frame, float inverse_depth)
{
    const SsViewPair views =
        ss_view_pair_between(camera_at(completion, point->anchor), camera_at(completion, frame));
    return ss_view_pair_follow(&views, point->ray, inverse_depth);
}

static float distance_to(SsSighting seen, SsPoint place)
{
    return seen.in_front ? hypotf(seen.x - place.x, seen.y - place.y) : NO_FIT;
}

static bool triangulate(const SsCompletion *completion, const SsTrack *track, int frame, Point *point)
{
    int first = MAX(track->first, frame - SPAN);
    int last = MIN(ss_track_last(track), frame + SPAN);
    while (first < last && !completion->is_posed[first]) {
        first++;
    }
    while (last > first && !completion->is_posed[last]) {
        last--;
    }
    if (first == last) {
        return false;
    }
    const SsViewPair views = ss_view_pair_between(camera_at(completion, first), camera_at(completion, last));
    const SsPoint from = place_in(completion, track, first);
    const SsPoint to = place_in(completion, track, last);
    *point =
        (Point){first, ss_lens_ray(&views.from, from.x, from.y), .seen = place_in(completion, track, frame)};
    const SsVector turned = ss_rotate(views.rotation, point->ray);
    const SsVector wanted = ss_lens_ray(&views.to, to.x, to.y);
    const float slopes[2] = {views.translation[0] - wanted.x * views.translation[2],
                             views.translation[1] - wanted.y * views.translation[2]};
    point->inverse_depth =
        fmaxf((slopes[0] * (wanted.x * turned.z - turned.x) + slopes[1] * (wanted.y * turned.z - turned.y)) /
                  (slopes[0] * slopes[0] + slopes[1] * slopes[1] + 1e-20F),
              0);
    const SsSighting seen = sight(completion, point, last, point->inverse_depth);
    point->error = distance_to(seen, to);
    point->parallax = distance_to(sight(completion, point, last, 0), (SsPoint){seen.x, seen.y});
    return true;
}

static GArray *points_in(const SsCompletion *completion, int frame)
{
    const GArray *numbers = ss_tracks_in(completion->tracks, frame);
    GArray *points = g_array_new(FALSE, FALSE, sizeof(Point));
    for (guint i = 0; i < numbers->len; i++) {
        Point point;
        if (triangulate(completion, ss_track(completion->tracks, g_array_index(numbers, int, i)), frame,
                        &point)) {
            g_array_append_val(points, point);
        }
    }
    return points;
}

/* Returns the median parallax. */
static float measure_frame(const SsCompletion *completion, int index, SsSolvedFrame *frame)
{
    g_autoptr(GArray) points = points_in(completion, index);
    g_autofree float *errors = g_new(float, 3 * points->len + 1);
    float *depths = errors + points->len;
    float *parallaxes = depths + points->len;
    const float tolerance = 0.005F * (float)MAX(frame->camera.lens.width, frame->camera.lens.height);
    size_t fitting = 0;
    for (guint i = 0; i < points->len; i++) {
        const Point *point = &g_array_index(points, Point, i);
        const SsSighting seen = sight(completion, point, index, point->inverse_depth);
        errors[i] = (distance_to(seen, point->seen) + point->error) / 2;
        parallaxes[i] = point->parallax;
        depths[fitting] = seen.inverse_depth;
        fitting += errors[i] < tolerance && point->parallax > 2 * point->error;
    }
    frame->tracks = ss_tracks_were_bridged(completion->tracks, index) ? 0 : (int)points->len;
    frame->error = ss_percentile(errors, points->len, 0.5);
    frame->farthest = fitting >= FEWEST_POINTS ? ss_percentile(depths, fitting, 0.03) : 0;
    frame->nearest = fitting >= FEWEST_POINTS ? ss_percentile(depths, fitting, 0.97) : 0;
    return ss_percentile(parallaxes, points->len, 0.7);
}

float ss_completion_misfit(const SsCompletion *completion)
{
    float sum = 0;
    float count = 0;
    for (int index = 0; index < completion->solve->count; index++) {
        SsSolvedFrame frame = completion->solve->frames[index];
        if (completion->is_posed[index]) {
            measure_frame(completion, index, &frame);
            sum += frame.tracks >= FEWEST_POINTS ? frame.error : 0;
            count += frame.tracks >= FEWEST_POINTS ? 1.0F : 0.0F;
            index += completion->solve->count / SAMPLED_FRAMES;
        }
    }
    return count > 0 ? sum / count : NO_FIT;
}

static float misfit_with(SsCompletion *completion, float focal, float pixel_aspect)
{
    for (int index = 0; index < completion->solve->count; index++) {
        completion->solve->frames[index].camera.lens.focal_x = focal;
        completion->solve->frames[index].camera.lens.focal_y = focal * pixel_aspect;
    }
    return ss_completion_misfit(completion);
}

void ss_completion_find_focal(SsCompletion *completion, float hint, float pixel_aspect)
{
    const SsLens *lens = &completion->solve->frames->camera.lens;
    const float usual = hint > 0 ? hint : 0.9F * (float)MAX(lens->width, lens->height);
    const float usual_misfit = misfit_with(completion, usual, pixel_aspect);
    float best = usual;
    float least = usual_misfit;
    for (int round = 0; round < 3; round++) {
        const float middle = best;
        for (int step = -5; step <= 5; step++) {
            const float focal = middle * expf((float)step * 0.25F / powf(5, (float)round));
            const float misfit = misfit_with(completion, focal, pixel_aspect);
            best = misfit < least ? focal : best;
            least = fminf(misfit, least);
        }
    }
    misfit_with(completion, least < (hint > 0 ? 0.9F : 0.99F) * usual_misfit ? best : usual, pixel_aspect);
}

static SsPose pose_of(const SsCamera *camera, double world_to_camera[9])
{
    SsPose pose = {
        .position = {(double)camera->position[0], (double)camera->position[1], (double)camera->position[2]}};
    for (int i = 0; i < 9; i++) {
        world_to_camera[i] = (double)camera->rotation[i % 3 * 3 + i / 3];
    }
    ss_turn_from_matrix(world_to_camera, pose.turn);
    return pose;
}

static void set_pose(SsCamera *camera, const double world_to_camera[9], const double position[3])
{
    for (int i = 0; i < 9; i++) {
        camera->rotation[i] = (float)world_to_camera[i % 3 * 3 + i / 3];
        camera->position[i / 3] = (float)position[i / 3];
    }
}

static void fit_to_points(SsCompletion *completion, int index)
{
    SsCamera *camera = &completion->solve->frames[index].camera;
    g_autoptr(GArray) points = points_in(completion, index);
    g_autofree SsLandmark *landmarks = g_new(SsLandmark, points->len + 1);
    g_autofree SsBundleSighting *sightings = g_new(SsBundleSighting, points->len + 1);
    double rotation[9];
    SsPose pose = pose_of(camera, rotation);
    const double focal = (double)camera->lens.focal_x;
    for (guint i = 0; i < points->len; i++) {
        const Point *point = &g_array_index(points, Point, i);
        const SsVector ray = ss_lens_ray(&camera->lens, point->seen.x, point->seen.y);
        landmarks[i] =
            (SsLandmark){{(double)point->ray.x, (double)point->ray.y, (double)point->inverse_depth}};
        const SsPose anchor = pose_of(camera_at(completion, point->anchor), landmarks[i].axes);
        memcpy(landmarks[i].origin, anchor.position, sizeof anchor.position);
        sightings[i] = (SsBundleSighting){&pose, &landmarks[i], (double)ray.x * focal, (double)ray.y * focal};
    }
    SsBundle bundle = {sightings,
                       points->len >= FEWEST_POINTS ? points->len : 0,
                       &(SsBundleLens){1, 0},
                       focal,
                       .tolerance = 10,
                       .iterations = 6};
    ss_bundle_adjust(&bundle);
    bundle.tolerance = 1;
    ss_bundle_adjust(&bundle);
    ss_matrix_from_turn(pose.turn, rotation);
    set_pose(camera, rotation, pose.position);
}

/* It starts on the way from the posed frame `from` to the posed frame `to`. */
static void fill_frame(SsCompletion *completion, int index, int from, int to)
{
    const double share = to == from ? 0 : (double)(index - from) / (to - from);
    double rotations[3][9];
    SsPose pose = pose_of(camera_at(completion, from), rotations[0]);
    const SsPose other = pose_of(camera_at(completion, to), rotations[1]);
    ss_matrix_between(rotations[0], rotations[1], share, rotations[2]);
    SS_EACH_CHANNEL (axis) {
        pose.position[axis] += (other.position[axis] - pose.position[axis]) * share;
    }
    SsCamera *camera = &completion->solve->frames[index].camera;
    camera->lens = camera_at(completion, from)->lens;
    camera->lens.focal_x =
        ss_mix(camera->lens.focal_x, camera_at(completion, to)->lens.focal_x, (float)share);
    camera->lens.focal_y =
        ss_mix(camera->lens.focal_y, camera_at(completion, to)->lens.focal_y, (float)share);
    set_pose(camera, rotations[2], pose.position);
    fit_to_points(completion, index);
    completion->is_posed[index] = true;
}

void ss_completion_fill(SsCompletion *completion)
{
    const int count = completion->solve->count;
    int first = 0;
    while (!completion->is_posed[first]) {
        first++;
    }
    for (int index = first + 1, next = first; index < count; index++) {
        for (next = MAX(next, index); next < count && !completion->is_posed[next];) {
            next++;
        }
        if (next > index) {
            fill_frame(completion, index, index - 1, next < count ? next : index - 1);
        }
    }
    for (int index = first - 1; index >= 0; index--) {
        fill_frame(completion, index, index + 1, index + 1);
    }
}

void ss_completion_measure(SsCompletion *completion)
{
    SsSolvedFrame *frames = completion->solve->frames;
    for (int first = 0; first < completion->solve->count; first = frames[first].shot_last + 1) {
        float parallax = 0;
        for (int index = first; index <= frames[first].shot_last; index++) {
            parallax = fmaxf(measure_frame(completion, index, &frames[index]), parallax);
        }
        for (int index = first; index <= frames[first].shot_last; index++) {
            frames[index].motion = parallax > 1 ? SS_MOTION_MOVES : SS_MOTION_TURNS;
        }
    }
}
