#include "engine/demo/world.h"

#include "engine/base/json.h"
#include "engine/frames/settings.h"

#include <gio/gio.h>

static SsDemoObject read_object(SsJsonCheck *check, JsonObject *json)
{
    const char *const patterns[] = {"stone", "tiles", "bricks", "planks", NULL};
    SsDemoObject object = {
        .is_ball = g_str_equal(ss_json_text(check, json, "shape", NULL), "ball"),
        .pattern =
            (SsDemoPattern)MAX(0, ss_choice_index(patterns, ss_json_text(check, json, "pattern", NULL))),
        .scale = (float)ss_json_number(check, json, "scale", 0.001, 100, 1),
        .bounce = (float)ss_json_number(check, json, "bounce", 0, 100, 0),
        .bounce_frames = (float)ss_json_number(check, json, "bounce-frames", 1, 1000, 1),
    };
    g_strlcpy(object.name, ss_json_text(check, json, "name", NULL), sizeof object.name);
    ss_json_floats(check, json, "centre", object.centre, 3);
    ss_json_floats(check, json, "size", object.size, 3);
    ss_json_floats(check, json, "colour", object.colour, 3);
    ss_json_floats(check, json, "accent", object.accent, 3);
    ss_json_floats(check, json, "travel", object.travel, 3);
    return object;
}

SsDemoWorld ss_demo_world(void)
{
    g_autoptr(GBytes) file =
        g_resources_lookup_data("/org/scenespace/demo-scene.json", G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    g_auto(SsJsonCheck) check = {0};
    g_autoptr(JsonNode) root = ss_json_parse(&check, g_bytes_get_data(file, NULL), g_bytes_get_size(file));
    JsonObject *json = root ? json_node_get_object(root) : NULL;
    JsonObject *camera = ss_json_object(&check, json, "camera");
    SsDemoWorld world = {
        .size = {(int)ss_json_number(&check, json, "width", 16, 4096, 16),
                 (int)ss_json_number(&check, json, "height", 16, 4096, 16)},
        .frames = (int)ss_json_number(&check, json, "frames", 2, 1000, 2),
        .rate = ss_json_number(&check, json, "fps", 1, 240, SS_DEFAULT_RATE),
        .focal = (float)ss_json_number(&check, json, "focal", 10, 10000, 10),
        .noise = (float)ss_json_number(&check, json, "noise", 0, 100, 0),
        .shake = (float)ss_json_number(&check, camera, "shake", 0, 1, 0),
    };
    ss_json_floats(&check, camera, "from", world.from, 3);
    ss_json_floats(&check, camera, "to", world.to, 3);
    ss_json_floats(&check, camera, "looking-at", world.looking_at, 3);
    ss_json_floats(&check, json, "sun", world.sun, 3);
    g_autoptr(GPtrArray) objects = ss_json_objects(&check, json, "objects", SS_DEMO_OBJECTS);
    for (guint i = 0; i < objects->len; i++) {
        world.objects[world.object_count++] = read_object(&check, g_ptr_array_index(objects, i));
    }
    if (check.problem) {
        g_error("The built-in demo scene is broken: %s", check.problem);
    }
    return world;
}

SsDemoWorld ss_demo_world_resized(SsDemoWorld world, SsSize size, int frames)
{
    const float pace = (float)world.frames / (float)frames;
    for (int i = 0; i < world.object_count; i++) {
        world.objects[i].bounce_frames /= pace;
        SS_EACH_CHANNEL (axis) {
            world.objects[i].travel[axis] *= pace;
        }
    }
    world.focal *= (float)size.width / (float)world.size.width;
    world.size = size;
    world.frames = frames;
    return world;
}

/* A hand's tremor: three unrelated waves. */
static float tremor(int frame, int axis)
{
    const float time = (float)frame + 37.0F * (float)axis;
    return sinf(0.21F * time) + 0.6F * sinf(0.57F * time + 1) + 0.25F * sinf(1.31F * time + 2);
}

SsCamera ss_demo_camera(const SsDemoWorld *world, int frame)
{
    const SsSize size = world->size;
    SsCamera camera = {.lens = {world->focal, world->focal, (float)size.width / 2, (float)size.height / 2, 0,
                                size.width, size.height}};
    double gaze[3];
    for (int axis = 0; axis < 3; axis++) {
        camera.position[axis] =
            ss_mix(world->from[axis], world->to[axis], (float)frame / (float)MAX(world->frames - 1, 1));
        gaze[axis] = (double)(world->looking_at[axis] - camera.position[axis]);
        camera.position[axis] +=
            world->from[axis] == world->to[axis] ? 0 : 4 * world->shake * tremor(frame, axis);
    }
    const double shake[3] = {(double)(world->shake * tremor(frame, 3)),
                             (double)(world->shake * tremor(frame, 4)),
                             (double)(world->shake * tremor(frame, 5))};
    double pan[9];
    double tilt_undone[9];
    double rotation[9];
    ss_matrix_from_turn((double[]){0, atan2(gaze[0], gaze[2]) + shake[0], 0}, pan);
    ss_matrix_from_turn((double[]){atan2(gaze[1], hypot(gaze[0], gaze[2])) + shake[1], 0, shake[2]},
                        tilt_undone);
    ss_matrix_times_transposed(pan, tilt_undone, rotation);
    for (int i = 0; i < 9; i++) {
        camera.rotation[i] = (float)rotation[i];
    }
    return camera;
}

SsDemoObject ss_demo_object_at(SsDemoObject object, int frame)
{
    const float phase = fmodf((float)frame / object.bounce_frames, 1);
    SS_EACH_CHANNEL (axis) {
        object.centre[axis] += object.travel[axis] * (float)frame;
    }
    object.centre[1] -= object.bounce * 4 * phase * (1 - phase);
    return object;
}

int ss_demo_find(const SsDemoWorld *world, const char *name)
{
    for (int i = 0; i < world->object_count; i++) {
        if (g_str_equal(world->objects[i].name, name)) {
            return i;
        }
    }
    return -1;
}
