#include "engine/solve/model.h"

#include "engine/base/geometry.h"

/* In units of the picture's longer side: a phone's main camera. */
#define USUAL_FOCAL 0.9
#define FEWEST_FOR_A_POSE 8
/* Keyframes. */
#define FEWEST_FOR_A_READOUT 9
/* Keyframes on each side of an adjusted stretch that hold it in place. */
#define HOLDING_KEYS 6

SsModel *ss_model_new(const SsModel *plan)
{
    SsModel *model = g_memdup2(plan, sizeof *plan);
    model->poses = g_new0(SsPose, plan->last - plan->first + 1);
    model->landmarks = g_new0(SsLandmark, plan->end_track - plan->first_track + 1);
    model->states = g_new0(SsLandmarkState, plan->end_track - plan->first_track + 1);
    model->lens.focal = plan->lens.focal > 0 ? plan->lens.focal : USUAL_FOCAL;
    return model;
}

void ss_model_free(SsModel *model)
{
    g_free(model->poses);
    g_free(model->landmarks);
    g_free(model->states);
    g_free(model);
}

double ss_model_unit(const SsModel *model)
{
    return MAX(model->tracks->size.width * model->aspect, model->tracks->size.height);
}

static SsBundle bundle_for(const SsModel *model, const GArray *sightings)
{
    return (SsBundle){.sightings = sightings ? (const SsBundleSighting *)sightings->data : NULL,
                      .count = sightings ? sightings->len : 0,
                      .lens = (SsBundleLens *)&model->lens,
                      .unit = ss_model_unit(model),
                      .usual_focal = USUAL_FOCAL,
                      .tolerance = model->tolerance,
                      .inverse_depth = model->inverse_depth,
                      .turns_only = model->turns_only,
                      .zooms = model->zooms};
}

static SsBundleSighting sighting_of(const SsModel *model, int number, int frame)
{
    const SsTrack *track = ss_track(model->tracks, number);
    const SsPoint point = ss_track_point(track, frame);
    const int before = MAX(frame - 1, track->first);
    const int after = MIN(frame + 1, ss_track_last(track));
    const SsPoint from = ss_track_point(track, before);
    const SsPoint to = ss_track_point(track, after);
    const SsSize size = model->tracks->size;
    const double row = model->is_sideways ? (double)point.x / size.width : (double)point.y / size.height;
    const double delay = row / MAX(after - before, 1);
    return (SsBundleSighting){
        ss_model_pose(model, frame),
        ss_model_landmark(model, number),
        (double)point.x * model->aspect,
        (double)point.y,
        {delay * (double)(to.x - from.x) * model->aspect, delay * (double)(to.y - from.y)},
        false};
}

static float error_of(const SsModel *model, int track, int frame)
{
    const SsBundle bundle = bundle_for(model, NULL);
    const SsBundleSighting sighting = sighting_of(model, track, frame);
    return (float)ss_bundle_error(&bundle, &sighting);
}

SsPoint ss_model_ray(const SsModel *model, int track, int frame)
{
    const SsBundleSighting seen = sighting_of(model, track, frame);
    const double x = seen.x / ss_model_unit(model);
    const double y = seen.y / ss_model_unit(model);
    const double scale =
        1 / (model->lens.focal * exp(seen.pose->zoom) * fmax(1 + model->lens.bend * (x * x + y * y), 0.05));
    return (SsPoint){(float)(x * scale), (float)(y * scale)};
}

/* The landmark in a frame's camera is `direction + inverse depth * shift`. */
static void split_location(const SsModel *model, int track, int frame, double direction[3], double shift[3])
{
    const SsLandmark *landmark = ss_model_landmark(model, track);
    const SsPose *pose = ss_model_pose(model, frame);
    double rotation[9];
    double world[3];
    ss_matrix_from_turn(pose->turn, rotation);
    ss_matrix_apply_transposed(landmark->axes, (double[]){landmark->place[0], landmark->place[1], 1}, world);
    ss_matrix_apply(rotation, world, direction);
    ss_matrix_apply(rotation,
                    (double[]){landmark->origin[0] - pose->position[0],
                               landmark->origin[1] - pose->position[1],
                               landmark->origin[2] - pose->position[2]},
                    shift);
}

void ss_model_locate(const SsModel *model, int track, int frame, double seen[3])
{
    double shift[3];
    split_location(model, track, frame, seen, shift);
    for (int axis = 0; axis < 3; axis++) {
        seen[axis] += shift[axis] * ss_model_landmark(model, track)->place[2];
    }
}

void ss_model_place_frame(SsModel *model, int frame, int start_from)
{
    *ss_model_pose(model, frame) = *ss_model_pose(model, start_from);
    g_autoptr(GArray) sightings = g_array_new(FALSE, FALSE, sizeof(SsBundleSighting));
    const GArray *numbers = ss_tracks_in(model->tracks, frame);
    for (guint i = 0; i < numbers->len; i++) {
        const int track = g_array_index(numbers, int, i);
        if (*ss_model_state(model, track) == SS_LANDMARK_GOOD) {
            const SsBundleSighting sighting = sighting_of(model, track, frame);
            g_array_append_val(sightings, sighting);
        }
    }
    if (sightings->len < FEWEST_FOR_A_POSE) {
        return;
    }
    /* Loosely first, since everything starts far off; then tightly, to shed the movers. */
    SsBundle bundle = bundle_for(model, sightings);
    bundle.iterations = 4;
    bundle.tolerance = 10 * model->tolerance;
    ss_bundle_adjust(&bundle);
    bundle.tolerance = model->tolerance;
    ss_bundle_adjust(&bundle);
}

/* The places in `keys`, within `*from` to `*to`, where a track is seen. `place` is one of them. */
static void narrow_to_track(const SsModel *model, int track, int place, int *from, int *to)
{
    const SsTrack *path = ss_track(model->tracks, track);
    int low = place;
    int high = place;
    while (low > *from && ss_track_is_in(path, ss_model_key(model, low - 1))) {
        low--;
    }
    while (high < *to && ss_track_is_in(path, ss_model_key(model, high + 1))) {
        high++;
    }
    *from = low;
    *to = high;
}

/* Least squares along the landmark's ray, leaning to the typical depth while there is no parallax. */
static void triangulate(SsModel *model, int track, int from, int to)
{
    const double lean = pow(0.5 / (ss_model_unit(model) * model->inverse_depth), 2);
    double sum = lean * model->inverse_depth;
    double weight = lean;
    for (int place = from; place <= to; place++) {
        const SsPoint ray = ss_model_ray(model, track, ss_model_key(model, place));
        double direction[3];
        double shift[3];
        split_location(model, track, ss_model_key(model, place), direction, shift);
        for (int axis = 0; axis < 2; axis++) {
            const double seen = (double)(axis ? ray.y : ray.x);
            const double slope = shift[axis] - seen * shift[2];
            sum += slope * (seen * direction[2] - direction[axis]);
            weight += slope * slope;
        }
    }
    ss_model_landmark(model, track)->place[2] = sum / weight;
}

/* Things that move show as errors, or as points beyond infinity. */
static void judge_landmark(SsModel *model, int track, int from, int to)
{
    double squares = 0;
    for (int place = from; place <= to; place++) {
        squares += (double)ss_square(error_of(model, track, ss_model_key(model, place)));
    }
    const bool fits = sqrt(squares / (to - from + 1)) < 3 * model->tolerance &&
                      ss_model_landmark(model, track)->place[2] > -0.15 * model->inverse_depth;
    *ss_model_state(model, track) = fits ? SS_LANDMARK_GOOD : SS_LANDMARK_ASTRAY;
}

void ss_model_add_landmarks(SsModel *model, int place)
{
    const GArray *numbers = ss_tracks_in(model->tracks, ss_model_key(model, place));
    for (guint i = 0; i < numbers->len; i++) {
        const int track = g_array_index(numbers, int, i);
        if (*ss_model_state(model, track) == SS_LANDMARK_GOOD || track % model->thinning) {
            continue;
        }
        int from = model->first_key;
        int to = model->last_key;
        narrow_to_track(model, track, place, &from, &to);
        const int anchor = ss_model_key(model, (from + to) / 2);
        const SsPoint ray = ss_model_ray(model, track, anchor);
        SsLandmark *landmark = ss_model_landmark(model, track);
        *landmark = (SsLandmark){.place = {(double)ray.x, (double)ray.y, 0}};
        ss_matrix_from_turn(ss_model_pose(model, anchor)->turn, landmark->axes);
        memcpy(landmark->origin, ss_model_pose(model, anchor)->position, sizeof landmark->origin);
        if (!model->turns_only) {
            triangulate(model, track, from, to);
        }
        judge_landmark(model, track, from, to);
    }
}

typedef struct {
    int track, from, to;
} Span;

/* Each landmark that the keyframes `from` to `to` see, with the keyframes near them that see it. */
static GArray *spans_through(const SsModel *model, int from, int to)
{
    GArray *spans = g_array_new(FALSE, FALSE, sizeof(Span));
    for (int place = from; place <= to; place++) {
        const GArray *numbers = ss_tracks_in(model->tracks, ss_model_key(model, place));
        for (guint i = 0; i < numbers->len; i++) {
            Span span = {g_array_index(numbers, int, i), MAX(model->first_key, from - HOLDING_KEYS),
                         MIN(model->last_key, to + HOLDING_KEYS)};
            const bool is_first_meeting =
                place == from ||
                !ss_track_is_in(ss_track(model->tracks, span.track), ss_model_key(model, place - 1));
            if (is_first_meeting && *ss_model_state(model, span.track) != SS_LANDMARK_UNSEEN) {
                narrow_to_track(model, span.track, place, &span.from, &span.to);
                if (span.to > span.from) {
                    g_array_append_val(spans, span);
                }
            }
        }
    }
    return spans;
}

static void update_typical_depth(SsModel *model, const GArray *spans)
{
    g_autofree float *values = g_new(float, spans->len + 1);
    size_t count = 0;
    for (guint i = 0; i < spans->len; i++) {
        const int track = g_array_index(spans, Span, i).track;
        if (*ss_model_state(model, track) == SS_LANDMARK_GOOD) {
            values[count++] = (float)ss_model_landmark(model, track)->place[2];
        }
    }
    const double typical = (double)ss_percentile(values, count, 0.7);
    model->inverse_depth = count > FEWEST_FOR_A_POSE && typical > 1e-6 ? typical : model->inverse_depth;
}

void ss_model_adjust(SsModel *model, int from, int to, int iterations, bool moves_lens)
{
    /* The cost of a landmark grows with the square of its sightings, and its worth does not. */
    enum { MOST_SIGHTINGS = 12 };
    const bool is_whole = from == model->first_key && to == model->last_key;
    g_autoptr(GArray) spans = spans_through(model, from, to);
    g_autoptr(GArray) sightings = g_array_new(FALSE, FALSE, sizeof(SsBundleSighting));
    for (guint i = 0; i < spans->len; i++) {
        const Span span = g_array_index(spans, Span, i);
        const int step = ss_divide_up(span.to - span.from + 1, MOST_SIGHTINGS);
        for (int place = span.from + span.track % step;
             place <= span.to && *ss_model_state(model, span.track) == SS_LANDMARK_GOOD; place += step) {
            SsBundleSighting sighting = sighting_of(model, span.track, ss_model_key(model, place));
            sighting.pose_is_fixed = place < from || place > to || (is_whole && place == from);
            g_array_append_val(sightings, sighting);
        }
    }
    SsBundle bundle = bundle_for(model, sightings);
    bundle.iterations = iterations;
    bundle.moves_landmarks = true;
    bundle.moves_bend = moves_lens;
    bundle.moves_readout = moves_lens && to - from >= FEWEST_FOR_A_READOUT;
    bundle.moves_focal = moves_lens && !model->focal_is_known;
    ss_bundle_adjust(&bundle);
    update_typical_depth(model, spans);
    for (guint i = 0; i < spans->len; i++) {
        const Span span = g_array_index(spans, Span, i);
        judge_landmark(model, span.track, span.from, span.to);
    }
}

double ss_model_error(const SsModel *model, double share)
{
    g_autoptr(GArray) spans = spans_through(model, model->first_key, model->last_key);
    g_autoptr(GArray) errors = g_array_new(FALSE, FALSE, sizeof(float));
    for (guint i = 0; i < spans->len; i++) {
        const Span span = g_array_index(spans, Span, i);
        const bool is_possible =
            ss_model_landmark(model, span.track)->place[2] > -0.15 * model->inverse_depth;
        for (int place = span.from; place <= span.to; place++) {
            const float error = is_possible ? error_of(model, span.track, ss_model_key(model, place)) : 1e3F;
            g_array_append_val(errors, error);
        }
    }
    return (double)ss_percentile((float *)errors->data, errors->len, share);
}

GArray *ss_model_frame_errors(const SsModel *model, int frame)
{
    GArray *errors = g_array_new(FALSE, FALSE, sizeof(float));
    const GArray *numbers = ss_tracks_in(model->tracks, frame);
    for (guint i = 0; i < numbers->len; i++) {
        const int track = g_array_index(numbers, int, i);
        if (*ss_model_state(model, track) == SS_LANDMARK_GOOD) {
            const float error = error_of(model, track, frame);
            g_array_append_val(errors, error);
        }
    }
    return errors;
}
