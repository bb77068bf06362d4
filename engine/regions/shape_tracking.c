#include "engine/regions/shape_tracking.h"

#include "engine/depth/depth.h"
#include "engine/frames/relay.h"
#include "engine/motion/align.h"

#define FOLLOWED_PIXELS 300000
/* Only the middle of the shape is asked; its rim is mostly background. */
#define CORE 0.55F
#define PROBES 11
/* Pixels that a tracked shape may be off between two keys. */
#define KEY_TOLERANCE 1.0F

typedef struct {
    float x, y, scale; /* the centre, and the size against the drawn one */
} Pose;

static Pose step(SsWork *work, Pose pose, const float reach[2], int frame, int direction)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, FOLLOWED_PIXELS);
    g_auto(SsAligner) aligner = ss_aligner_start(&small, frame, direction);
    if (!ss_aligner_step(work, &aligner, (SsWindow){frame - 1, frame + 1})) {
        return pose;
    }
    g_autofree float *nodes = ss_image_read(aligner.nodes);
    const SsFlow flow = ss_flow_on_host(&aligner, nodes);
    const float shrink = (float)small.size.width / (float)footage.size.width;
    enum { COUNT = PROBES * PROBES };
    float moved[2][COUNT];
    float offsets[2][COUNT];
    for (int i = 0; i < COUNT; i++) {
        const div_t probe = div(i, PROBES);
        offsets[0][i] = ((float)probe.rem / (PROBES - 1) * 2 - 1) * reach[0] * pose.scale;
        offsets[1][i] = ((float)probe.quot / (PROBES - 1) * 2 - 1) * reach[1] * pose.scale;
        moved[0][i] = (pose.x + offsets[0][i]) * shrink;
        moved[1][i] = (pose.y + offsets[1][i]) * shrink;
        ss_flow_follow(flow, &moved[0][i], &moved[1][i]);
    }
    /* Opposite probes give a centre and a size each. */
    float values[3][COUNT / 2];
    for (int i = 0, opposite = COUNT - 1; i < COUNT / 2; i++, opposite--) {
        values[0][i] = (moved[0][i] + moved[0][opposite]) / (2 * shrink);
        values[1][i] = (moved[1][i] + moved[1][opposite]) / (2 * shrink);
        values[2][i] = hypotf(moved[0][i] - moved[0][opposite], moved[1][i] - moved[1][opposite]) /
                       (2 * shrink * hypotf(offsets[0][i], offsets[1][i]) + 1e-6F);
    }
    return (Pose){ss_percentile(values[0], COUNT / 2, 0.5), ss_percentile(values[1], COUNT / 2, 0.5),
                  pose.scale * ss_clamp(ss_percentile(values[2], COUNT / 2, 0.5), 0.96F, 1.04F)};
}

typedef struct {
    SsBounds drawn;
    int from, to;
} Journey;

static SsParents pose_before(SsWork *work G_GNUC_UNUSED, SsRequest request)
{
    const int from = ((const Journey *)request.user)->from;
    SsParents parents = {0};
    if (request.frame != from) {
        ss_parents_add(&parents, request, request.frame + (request.frame > from ? -1 : 1));
    }
    return parents;
}

static SsRecord *make_pose(SsWork *work, SsRequest request, SsRelayStep *before)
{
    const SsBounds drawn = ((const Journey *)request.user)->drawn;
    Pose pose = {(drawn.left + drawn.right) / 2, (drawn.top + drawn.bottom) / 2, 1};
    if (before->records[0]) {
        const float reach[2] = {CORE * ss_bounds_width(drawn) / 2, CORE * ss_bounds_height(drawn) / 2};
        const int frame = before->parents.requests[0].frame;
        SS_RECORD_TAKE(ss_record_ref(before->records[0]), pose);
        pose = step(work, pose, reach, frame, request.frame - frame);
    }
    return SS_RECORD_OF(pose);
}

static Pose pose_after(SsWork *work, Journey journey)
{
    static const SsRelay poses = {pose_before, make_pose};
    Pose pose = {0};
    SS_RECORD_TAKE(ss_relayed(work, &poses,
                              (SsRequest){.frame = journey.to,
                                          .variant = journey.from,
                                          .key = ss_hash_bytes(0, &journey.drawn, sizeof journey.drawn),
                                          .user = &journey}),
                   pose);
    return pose;
}

static SsBounds bounds_in(Pose pose, SsBounds drawn)
{
    const float across = (drawn.right - drawn.left) * pose.scale / 2;
    const float down = (drawn.bottom - drawn.top) * pose.scale / 2;
    return (SsBounds){pose.x - across, pose.y - down, pose.x + across, pose.y + down};
}

SsMark *ss_shape_follow(SsWork *work, const SsShape *shape, int from, int to)
{
    SsMark *marks = ss_shape_marks_at(shape, from);
    const Journey journey = {ss_shape_bounds(shape, marks), from, to};
    const Pose pose = pose_after(work, journey);
    ss_marks_refit(marks, shape->count, journey.drawn, bounds_in(pose, journey.drawn));
    return marks;
}

static void *list_bounds(SsWork *work, int last, void *user)
{
    Journey journey = *(Journey *)user;
    const SsSolvedFrame solved = ss_source_solved(work, ss_scene_decoded(work->scene), journey.from);
    const SsLens *lens = &solved.camera.lens;
    last = CLAMP(last, solved.shot_first, solved.shot_last);
    GArray *path = g_array_new(FALSE, FALSE, sizeof(SsBounds));
    for (;; journey.to += last > journey.from ? 1 : -1) {
        const Pose pose = pose_after(work, journey);
        const SsBounds bounds = bounds_in(pose, journey.drawn);
        g_array_append_val(path, bounds);
        ss_job_report(work->job, _("Tracking the mask"), (int)path->len, abs(last - journey.from) + 1);
        if (journey.to == last || !ss_is_inside(pose.x, pose.y, lens->width, lens->height) ||
            !ss_work_continues(work)) {
            return path;
        }
    }
}

static bool is_straight(const SsBounds *path, int first, int last)
{
    for (int i = first + 1; i < last; i++) {
        const float share = (float)(i - first) / (float)(last - first);
        const float errors[4] = {ss_mix(path[first].left, path[last].left, share) - path[i].left,
                                 ss_mix(path[first].top, path[last].top, share) - path[i].top,
                                 ss_mix(path[first].right, path[last].right, share) - path[i].right,
                                 ss_mix(path[first].bottom, path[last].bottom, share) - path[i].bottom};
        if (fmaxf(hypotf(errors[0], errors[1]), hypotf(errors[2], errors[3])) > KEY_TOLERANCE) {
            return false;
        }
    }
    return true;
}

bool ss_shape_track(SsScene *scene, SsShape *shape, int from, int to, const SsJob *job, GError **error)
{
    g_autofree SsMark *drawn = ss_shape_marks_at(shape, from);
    Journey journey = {ss_shape_bounds(shape, drawn), from, from};
    g_autoptr(GArray) list =
        ss_scene_run(scene, job, list_bounds, (GDestroyNotify)g_array_unref, to, &journey, error);
    const SsBounds *path = list ? (const SsBounds *)list->data : NULL;
    for (int i = 0, keyed = 0; path && i < (int)list->len; i++) {
        const int frame = from + (to > from ? i : -i);
        if (i == 0 || i + 1 == (int)list->len || !is_straight(path, keyed, i + 1)) {
            g_autofree SsMark *marks = g_memdup2(drawn, sizeof *drawn * (size_t)shape->count);
            ss_marks_refit(marks, shape->count, journey.drawn, path[i]);
            ss_shape_put_key(shape, frame, marks);
            keyed = i;
        } else if (ss_shape_find_key(shape, frame) >= 0) {
            ss_shape_remove_key(shape, (guint)ss_shape_find_key(shape, frame));
        }
    }
    return list != NULL;
}
