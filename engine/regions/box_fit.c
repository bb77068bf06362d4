#include "engine/regions/box_fit.h"

#include "engine/depth/depth.h"
#include "engine/depth/sweep.h"

#define PLANE_TRIALS 200
/* Of the object's size. It is wide because depth errs, and one frame shows only one side. */
#define MARGIN 0.2F

/* In the frame's camera. */
typedef struct {
    GArray *inside, *middle, *below; /* SsVector: in the rectangle, its centre, and round its lower half */
} Points;

/* The points p with normal . p = offset. The normal points to the camera's side. */
typedef struct {
    SsVector normal;
    float offset;
} Support;

static float dot(SsVector a, SsVector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static SsVector cross(SsVector a, SsVector b)
{
    return (SsVector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
static SsVector unit(SsVector v)
{
    return ss_vector_scaled(v, 1 / fmaxf(sqrtf(dot(v, v)), 1e-20F));
}
static SsVector minus(SsVector a, SsVector b)
{
    return (SsVector){a.x - b.x, a.y - b.y, a.z - b.z};
}
static SsVector point_at(const GArray *points, guint index)
{
    return g_array_index(points, SsVector, index);
}

static void sort_points(const SsLens *lens, const float *inverse_depth, const float bounds[4], Points *points)
{
    for (int i = 0; i < lens->width * lens->height; i++) {
        const div_t place = div(i, lens->width);
        const float x = (float)place.rem + 0.5F;
        const float y = (float)place.quot + 0.5F;
        const float across = fabsf(2 * x - bounds[0] - bounds[2]) / fmaxf(bounds[2] - bounds[0], 3);
        const float down = (2 * y - bounds[1] - bounds[3]) / fmaxf(bounds[3] - bounds[1], 3);
        const float out = fmaxf(across, fabsf(down));
        const SsVector point =
            ss_vector_scaled(ss_lens_ray(lens, x, y), ss_depth_from_inverse(inverse_depth[i]));
        if (out <= 1 || (out > 1.15F && out < 1.8F && down > 0.3F)) {
            g_array_append_val(out <= 1 ? points->inside : points->below, point);
        }
        if (out <= 0.45F) {
            g_array_append_val(points->middle, point);
        }
    }
}

static float extent_along(const GArray *points, SsVector axis, double share)
{
    g_autofree float *values = g_new(float, points->len + 1);
    for (guint i = 0; i < points->len; i++) {
        values[i] = dot(point_at(points, i), axis);
    }
    return ss_percentile(values, points->len, share);
}

/* By random triples. False if no plane holds most of the points. */
static bool find_support(const GArray *points, float tolerance, Support *best)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    float most = 0;
    for (int trial = 0; trial < PLANE_TRIALS && points->len >= 12; trial++) {
        SsVector triple[3];
        SS_EACH_CHANNEL (i) {
            triple[i] = point_at(points, (guint)g_rand_int_range(random, 0, (gint32)points->len));
        }
        SsVector normal = unit(cross(minus(triple[1], triple[0]), minus(triple[2], triple[0])));
        normal = ss_vector_scaled(normal, dot(normal, triple[0]) > 0 ? -1 : 1);
        float backing = 0;
        for (guint i = 0; i < points->len && dot(normal, normal) > 0.5F; i++) {
            backing += 1 / (1 + ss_square(dot(normal, minus(point_at(points, i), triple[0])) / tolerance));
        }
        if (backing > most) {
            most = backing;
            *best = (Support){normal, dot(normal, triple[0])};
        }
    }
    return most > 0.35F * (float)points->len;
}

static GArray *select_object(const GArray *inside, float depth, float span, const Support *support)
{
    GArray *object = g_array_new(FALSE, FALSE, sizeof(SsVector));
    for (guint i = 0; i < inside->len; i++) {
        const SsVector point = point_at(inside, i);
        if (fabsf(point.z - depth) < 0.8F * span &&
            (!support || dot(support->normal, point) - support->offset > 0.08F * span)) {
            g_array_append_val(object, point);
        }
    }
    return object;
}

static SsBox box_round(const GArray *object, float span, const Support *support, const SsCamera *camera)
{
    const SsVector up = support ? support->normal : (SsVector){0, -1, 0};
    const SsVector right = unit(minus((SsVector){1, 0, 0}, ss_vector_scaled(up, up.x * 0.999F)));
    const SsVector away = unit(cross(up, right));
    const SsVector axes[3] = {unit(cross(up, away)), up, away};
    float low[3];
    float high[3];
    SS_EACH_CHANNEL (axis) {
        low[axis] = extent_along(object, axes[axis], 0.01) - MARGIN * span;
        high[axis] = extent_along(object, axes[axis], 0.99) + MARGIN * span;
    }
    /* Its far side is hidden, so it is taken to be as deep as it is wide. */
    const float missing = fmaxf(high[0] - low[0] - (high[2] - low[2]), 0);
    *(away.z > 0 ? &high[2] : &low[2]) += away.z > 0 ? missing : -missing;
    low[1] = support ? fmaxf(low[1], support->offset + 0.04F * span) : low[1];
    SsBox box;
    memcpy(box.centre, camera->position, sizeof box.centre);
    for (size_t axis = 0; axis < 3; axis++) {
        const SsVector world = ss_rotate(camera->rotation, axes[axis]);
        memcpy(box.axes + 3 * axis, &world, sizeof world);
        box.size[axis] = high[axis] - low[axis];
        SS_EACH_CHANNEL (k) {
            box.centre[k] += box.axes[3 * axis + (size_t)k] * (low[axis] + high[axis]) / 2;
        }
    }
    return box;
}

/* With no parallax there is only a direction: a box as wide as the rectangle, through all far depths. */
static SsBox far_box(const SsCamera *camera, const float bounds[4])
{
    const SsVector first = ss_lens_ray(&camera->lens, bounds[0], bounds[1]);
    const SsVector last = ss_lens_ray(&camera->lens, bounds[2], bounds[3]);
    const SsVector centre =
        ss_camera_unproject(camera, (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2, 0);
    const SsVector away = unit(minus(centre, ss_vector_of(camera->position)));
    const SsVector right = unit(cross(ss_rotate(camera->rotation, (SsVector){0, 1, 0}), away));
    const SsVector axes[3] = {right, cross(away, right), away};
    SsBox box = {{centre.x, centre.y, centre.z},
                 {(last.x - first.x) * SS_FAR, (last.y - first.y) * SS_FAR, SS_FAR}};
    memcpy(box.axes, axes, sizeof axes);
    return box;
}

static SsBox fit(const SsCamera *camera, const float *inverse_depth, const float bounds[4])
{
    g_autoptr(GArray) inside = g_array_new(FALSE, FALSE, sizeof(SsVector));
    g_autoptr(GArray) middle = g_array_new(FALSE, FALSE, sizeof(SsVector));
    g_autoptr(GArray) below = g_array_new(FALSE, FALSE, sizeof(SsVector));
    sort_points(&camera->lens, inverse_depth, bounds, &(Points){inside, middle, below});
    const float depth = extent_along(middle->len ? middle : inside, (SsVector){0, 0, 1}, 0.4);
    const float span =
        sqrtf((bounds[2] - bounds[0]) * (bounds[3] - bounds[1])) * depth / camera->lens.focal_y;
    Support support = {0};
    bool stands_out = find_support(below, 0.03F * span, &support);
    g_autoptr(GArray) raised = select_object(inside, depth, span, stands_out ? &support : NULL);
    /* A poster or a stain is part of its wall. */
    stands_out = stands_out && raised->len * 6 > inside->len;
    g_autoptr(GArray) object = stands_out ? g_array_ref(raised) : select_object(inside, depth, span, NULL);
    return box_round(object, span, stands_out ? &support : NULL, camera);
}

static SsRecord *make_box(SsWork *work, SsRequest request)
{
    const SsRegion *rect = request.user;
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSource small = ss_source_shrunk(&footage, SS_SWEEP_PIXELS);
    g_autoptr(SsImage) map = ss_source_pixel_depth(work, &small, rect->frame);
    if (!map) {
        return NULL;
    }
    const SsCamera camera = ss_source_camera(work, &small, rect->frame);
    const SsMark *corners = (const SsMark *)rect->shape->marks->data;
    const float scale = (float)small.size.width / (float)footage.size.width;
    const float bounds[4] = {corners[0].x * scale, corners[0].y * scale, corners[1].x * scale,
                             corners[1].y * scale};
    g_autofree float *inverse_depth = ss_image_read(map);
    const SsBox box = ss_solved_frame_has_depth(ss_source_solved(work, &small, rect->frame))
                          ? fit(&camera, inverse_depth, bounds)
                          : far_box(&camera, bounds);
    return SS_RECORD_OF(box);
}

bool ss_region_box(SsWork *work, const SsRegion *region, SsBox *box)
{
    *box = region->box;
    if (region->kind == SS_REGION_RECT) {
        SS_RECORD_TAKE(
            ss_cached(work, make_box, (SsRequest){.key = ss_hash_text(0, region->text), .user = region}),
            *box);
    }
    return ss_work_continues(work);
}
