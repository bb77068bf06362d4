#include "engine/demo/trace.h"

#include "engine/demo/surface.h"

#define LENS_RAYS 32

typedef struct {
    SsDemoObject objects[SS_DEMO_OBJECTS];
    int count, hidden;
    float sun[3];
    SsCamera camera;
    SsDemoOptions options;
} Moment;

typedef struct {
    float origin[3], direction[3];
} Ray;

typedef struct {
    int object;
    float distance; /* in the direction's lengths */
} Hit;

static float dot(const float a[3], const float b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void normalise(float vector[3])
{
    const float scale = 1 / sqrtf(dot(vector, vector));
    SS_EACH_CHANNEL (axis) {
        vector[axis] *= scale;
    }
}

/* Negative for a miss. */
static float distance_to(const SsDemoObject *object, const Ray *ray, const float inverse[3])
{
    float offset[3];
    SS_EACH_CHANNEL (axis) {
        offset[axis] = object->centre[axis] - ray->origin[axis];
    }
    if (object->is_ball) {
        const float length = dot(ray->direction, ray->direction);
        const float along = dot(offset, ray->direction);
        const float room = along * along - length * (dot(offset, offset) - ss_square(object->size[0] / 2));
        return room > 0 ? (along - sqrtf(room)) / length : -1;
    }
    float enter = -SS_FAR;
    float leave = SS_FAR;
    SS_EACH_CHANNEL (axis) {
        const float half = fabsf(object->size[axis] / 2 * inverse[axis]);
        enter = ss_max(offset[axis] * inverse[axis] - half, enter);
        leave = ss_min(offset[axis] * inverse[axis] + half, leave);
    }
    return enter < leave ? enter : -1;
}

static Hit first_hit(const Moment *moment, const Ray *ray, int skipped)
{
    float inverse[3];
    SS_EACH_CHANNEL (axis) {
        inverse[axis] = 1 / (ray->direction[axis] + 1e-9F);
    }
    Hit hit = {-1, SS_FAR};
    for (int i = 0; i < moment->count; i++) {
        const float distance = distance_to(&moment->objects[i], ray, inverse);
        if (distance > 0 && distance < hit.distance && i != skipped) {
            hit = (Hit){i, distance};
        }
    }
    return hit;
}

static void find_normal(const SsDemoObject *object, const float local[3], float normal[3])
{
    int face = 0;
    SS_EACH_CHANNEL (axis) {
        face = fabsf(local[axis]) - object->size[axis] / 2 > fabsf(local[face]) - object->size[face] / 2
                   ? axis
                   : face;
    }
    SS_EACH_CHANNEL (axis) {
        normal[axis] = object->is_ball || axis == face ? local[axis] : 0;
    }
    normalise(normal);
}

static void shade(const Moment *moment, const Ray *ray, Hit hit, float colour[3])
{
    float view[3] = {ray->direction[0], ray->direction[1], ray->direction[2]};
    normalise(view);
    if (hit.object < 0) {
        ss_demo_sky_colour(view, colour);
        return;
    }
    const SsDemoObject *object = &moment->objects[hit.object];
    Ray to_sun;
    float local[3];
    float normal[3];
    SS_EACH_CHANNEL (axis) {
        to_sun.origin[axis] = ray->origin[axis] + ray->direction[axis] * hit.distance;
        to_sun.direction[axis] = moment->sun[axis];
        local[axis] = to_sun.origin[axis] - object->centre[axis];
    }
    find_normal(object, local, normal);
    const float blur = hit.distance / moment->camera.lens.focal_x / sqrtf(fmaxf(-dot(view, normal), 0.03F));
    ss_demo_surface_colour(object, local, normal, blur, colour);
    const float facing = dot(normal, moment->sun);
    const float sunlight = facing > 0 && first_hit(moment, &to_sun, hit.object).object < 0 ? facing : 0;
    const float sun_colour[3] = {0.86F, 0.78F, 0.64F};
    const float sky_colour[3] = {0.27F, 0.31F, 0.40F};
    SS_EACH_CHANNEL (c) {
        colour[c] *= sun_colour[c] * sunlight + sky_colour[c] * (1 - 0.25F * normal[1]);
    }
}

/* Through a place in the picture and a place on the lens. The direction is 1 long in z. */
static Ray ray_through(const Moment *moment, float x, float y, float lens_x, float lens_y)
{
    const SsCamera *camera = &moment->camera;
    const float focus = fmaxf(moment->options.focus, SS_NEAR);
    SsVector aim = ss_lens_ray(&camera->lens, x, y);
    aim = ss_rotate(camera->rotation, (SsVector){aim.x - lens_x / focus, aim.y - lens_y / focus, 1});
    const SsVector origin =
        ss_vector_moved(ss_rotate(camera->rotation, (SsVector){lens_x, lens_y, 0}), camera->position, 1);
    return (Ray){{origin.x, origin.y, origin.z}, {aim.x, aim.y, aim.z}};
}

/* Many rays, spread over the pixel and the lens. */
static void trace_spread(const Moment *moment, int x, int y, int rays, float colour[3])
{
    memset(colour, 0, 3 * sizeof *colour);
    for (int i = 0; i < rays; i++) {
        const float turn = 2.39996323F * (float)i;
        const float radius = moment->options.lens_radius * sqrtf(((float)i + 0.5F) / (float)rays);
        const Ray ray = ray_through(moment, (float)x + fmodf(0.5F + 0.7548777F * (float)i, 1),
                                    (float)y + fmodf(0.5F + 0.5698403F * (float)i, 1), radius * cosf(turn),
                                    radius * sinf(turn));
        float sample[3];
        shade(moment, &ray, first_hit(moment, &ray, moment->hidden), sample);
        SS_EACH_CHANNEL (c) {
            colour[c] += sample[c] / (float)rays;
        }
    }
}

static void store_colour(const float colour[3], guint8 *rgb)
{
    SS_EACH_CHANNEL (c) {
        const float light = ss_clamp(colour[c], 0, 1);
        rgb[c] = (guint8)lroundf(
            255 * (light < 0.0031308F ? 12.92F * light : 1.055F * powf(light, 1 / 2.4F) - 0.055F));
    }
}

static bool is_on_edge(const SsDemoFrame *result, const guint8 *first_pass, SsSize size, int x, int y)
{
    const ptrdiff_t own = (ptrdiff_t)y * size.width + x;
    for (int side = 0; side < 4; side++) {
        const int away = side & 1 ? 1 : -1;
        const ptrdiff_t other = (ptrdiff_t)CLAMP(y + (side & 2 ? away : 0), 0, size.height - 1) * size.width +
                                CLAMP(x + (side & 2 ? 0 : away), 0, size.width - 1);
        if (result->object[other] != result->object[own] ||
            abs(first_pass[3 * other] - first_pass[3 * own]) > 40) {
            return true;
        }
    }
    return false;
}

SsDemoFrame ss_demo_trace(const SsDemoWorld *world, int frame, SsDemoOptions options)
{
    Moment moment = {.count = world->object_count,
                     .hidden = options.hidden ? ss_demo_find(world, options.hidden) : -1,
                     .sun = {world->sun[0], world->sun[1], world->sun[2]},
                     .camera = ss_demo_camera(world, frame),
                     .options = options};
    normalise(moment.sun);
    for (int i = 0; i < moment.count; i++) {
        moment.objects[i] = ss_demo_object_at(world->objects[i], frame);
    }
    const int count = world->size.width * world->size.height;
    const SsDemoFrame result = {g_malloc0_n((gsize)count, 3), g_new(float, count), g_new0(gint8, count)};
    float colour[3];
    for (int i = 0; i < count; i++) {
        const div_t place = div(i, world->size.width);
        const Ray ray = ray_through(&moment, (float)place.rem + 0.5F, (float)place.quot + 0.5F, 0, 0);
        const Hit hit = first_hit(&moment, &ray, moment.hidden);
        shade(&moment, &ray, hit, colour);
        store_colour(colour, result.rgb + (ptrdiff_t)3 * i);
        result.depth[i] = hit.distance;
        result.object[i] = (gint8)hit.object;
    }
    /* Textures filter themselves, so only edges and lens blur need more rays. */
    g_autofree guint8 *first_pass = g_memdup2(result.rgb, 3 * (gsize)count);
    for (int i = 0; i < count; i++) {
        const div_t place = div(i, world->size.width);
        if (options.lens_radius > 0 || is_on_edge(&result, first_pass, world->size, place.rem, place.quot)) {
            trace_spread(&moment, place.rem, place.quot, options.lens_radius > 0 ? LENS_RAYS : 7, colour);
            store_colour(colour, result.rgb + (ptrdiff_t)3 * i);
        }
    }
    return result;
}

void ss_demo_frame_clear(SsDemoFrame *frame)
{
    g_clear_pointer(&frame->rgb, g_free);
    g_clear_pointer(&frame->depth, g_free);
    g_clear_pointer(&frame->object, g_free);
}

void ss_demo_add_noise(const SsDemoWorld *world, int frame, guint8 *rgb)
{
    g_autoptr(GRand) random = g_rand_new_with_seed((guint32)frame + 1);
    for (int i = 0; i < 3 * world->size.width * world->size.height; i++) {
        /* Four random bytes add up to nearly a Gaussian, of deviation 147.8. */
        const guint32 bytes = g_rand_int(random);
        const float normal =
            ((float)((bytes & 255) + (bytes >> 8 & 255) + (bytes >> 16 & 255) + (bytes >> 24)) - 510) /
            147.8F;
        rgb[i] = (guint8)ss_clamp(
            (float)rgb[i] + normal * world->noise * sqrtf(0.5F + (float)rgb[i] / 256) + 0.5F, 0, 255);
    }
}
