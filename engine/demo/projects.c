#include "engine/demo/projects.h"

#include "engine/demo/demo.h"
#include "engine/project/project.h"
#include "engine/surfaces/homography.h"
#include "engine/surfaces/pin.h"

GPtrArray *ss_demo_project_paths(const char *folder)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    for (const SsEffectType *const *type = ss_effect_types; *type; type++) {
        g_ptr_array_add(paths, g_strconcat(folder, "/", (*type)->name, SS_PROJECT_EXTENSION, NULL));
    }
    return paths;
}

/* The picture's rectangle round an object: left, top, right, bottom. */
static void outline(const SsDemoWorld *world, const char *name, int frame, float bounds[4])
{
    const SsDemoObject object = ss_demo_object_at(world->objects[ss_demo_find(world, name)], frame);
    const SsCamera origin = {.rotation = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
    const SsCamera camera = ss_demo_camera(world, frame);
    const SsViewPair views = ss_view_pair_between(&origin, &camera);
    memcpy(bounds, (float[]){G_MAXFLOAT, G_MAXFLOAT, -G_MAXFLOAT, -G_MAXFLOAT}, 4 * sizeof *bounds);
    for (int corner = 0; corner < 8; corner++) {
        float point[3];
        SS_EACH_CHANNEL (axis) {
            point[axis] = object.centre[axis] + object.size[axis] * (corner >> axis & 1 ? 0.5F : -0.5F);
        }
        const SsSighting seen = ss_view_pair_follow(&views, (SsVector){point[0], point[1], point[2]}, 1);
        memcpy(bounds,
               (float[]){fminf(bounds[0], seen.x), fminf(bounds[1], seen.y), fmaxf(bounds[2], seen.x),
                         fmaxf(bounds[3], seen.y)},
               4 * sizeof *bounds);
    }
}

char *ss_demo_rectangle_round(const SsDemoWorld *world, const char *name, int frame)
{
    float bounds[4];
    outline(world, name, frame, bounds);
    return g_strdup_printf("%d:%.0f,%.0f,%.0f,%.0f", frame, (double)bounds[0], (double)bounds[1],
                           (double)(bounds[2] - bounds[0]), (double)(bounds[3] - bounds[1]));
}

char *ss_demo_point_on(const SsDemoWorld *world, const char *name, int frame)
{
    float bounds[4];
    outline(world, name, frame, bounds);
    return g_strdup_printf("%d:%.0f,%.0f", frame, (double)(bounds[0] + bounds[2]) / 2,
                           (double)(bounds[1] + bounds[3]) / 2);
}

char *ss_demo_corners(const SsDemoWorld *world, int frame, const float top_left[3], const float across[3],
                      const float down[3])
{
    const SsCamera camera = ss_demo_camera(world, frame);
    SsPin pin = {1, {{frame, 4}}};
    for (int i = 0; i < 4; i++) {
        const SsPoint share = ss_square_corner(i);
        const SsSighting seen = ss_camera_project(
            &camera,
            ss_vector_moved(ss_vector_moved(ss_vector_of(top_left), across, share.x), down, share.y));
        pin.keys->corners[i] = (SsPoint){seen.x, seen.y};
    }
    return ss_pin_format(&pin);
}

static SsEffect *effect_for(const SsDemoWorld *world, const SsEffectType *type)
{
    SsEffect *effect = ss_effect_new(type);
    const int middle = world->frames / 2;
    if (g_str_equal(type->name, "insert")) {
        g_autofree char *corners = ss_demo_corners(world, middle, (float[]){-1.2F, -1.9F, 9.3F},
                                                   (float[]){2.2F, 0, 0}, (float[]){0, 1.3F, 0});
        ss_effect_set(effect, "text", "Scene\nspace", NULL);
        ss_effect_set(effect, "corners", corners, NULL);
    } else if (g_str_equal(type->name, "paint")) {
        g_autofree char *door = ss_demo_point_on(world, "column", middle);
        g_autofree char *stroke =
            g_strdup_printf("%d:#e01b24/%d,%s", middle, world->size.width / 60, strchr(door, ':') + 1);
        ss_effect_set(effect, "strokes", stroke, NULL);
    } else if (g_str_equal(type->name, "grade")) {
        ss_effect_set(effect, "saturation", "0.2", NULL);
        ss_effect_set(effect, "contrast", "0.8", NULL);
        g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_DEPTH, "5,1000", NULL));
    } else if (ss_effect_needs_regions(type)) {
        g_autofree char *rectangle = ss_demo_rectangle_round(world, "crate", world->frames / 2);
        g_ptr_array_add(effect->regions, ss_region_new(SS_REGION_RECT, rectangle, NULL));
    } else if (g_str_equal(type->name, "aperture")) {
        g_autofree char *near = ss_demo_point_on(world, "crate", world->frames / 4);
        g_autofree char *far = ss_demo_point_on(world, "globe", world->frames * 3 / 4);
        g_autofree char *pull = g_strjoin(";", near, far, NULL);
        ss_effect_set(effect, "points", pull, NULL);
    } else if (g_str_equal(type->name, "action-shot")) {
        g_autofree char *interval = g_strdup_printf("%d", MAX(world->frames / 6, 2));
        ss_effect_set(effect, "interval", interval, NULL);
    } else if (type->part == SS_PART_TIME) {
        g_autofree char *ramp =
            g_strdup_printf("%d:1,%d:0.25,%d:1", world->frames / 4, world->frames / 2, world->frames * 3 / 4);
        ss_effect_set(effect, "speed", ramp, NULL);
    }
    return effect;
}

bool ss_demo_write_projects(const SsDemoWorld *world, const char *folder, GError **error)
{
    g_autofree char *clip = g_build_filename(folder, SS_DEMO_CLIP, NULL);
    g_autoptr(GPtrArray) paths = ss_demo_project_paths(folder);
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(SsProject) project = ss_project_new(clip);
        g_ptr_array_add(project->effects, effect_for(world, ss_effect_types[i]));
        if (!ss_project_save(project, g_ptr_array_index(paths, i), error)) {
            return false;
        }
    }
    return true;
}
