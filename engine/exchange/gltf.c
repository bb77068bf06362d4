/* glTF 2.0 has y up, and its cameras look along -z: our world and our cameras, each turned half round x. */
#include "engine/base/text.h"
#include "engine/exchange/camera_files.h"

#define GL_FLOAT 5126

typedef struct {
    GByteArray *buffer;
    GString *views, *accessors;
    int count;
} Data;

static void append_extreme(GString *text, const char *name, const GArray *values, guint width, float sign)
{
    float extreme[4];
    for (guint i = 0; i < values->len; i++) {
        const float value = g_array_index(values, float, i);
        extreme[i % width] =
            i < width || value * sign > extreme[i % width] * sign ? value : extreme[i % width];
    }
    g_string_append_printf(text, ", \"%s\": [", name);
    ss_append_numbers(text, extreme, values->len ? (int)width : 0, -1);
    g_string_append_c(text, ']');
}

/* Takes the floats over, as the next accessor. */
static void add_accessor(Data *data, GArray *taken, guint width)
{
    g_autoptr(GArray) values = taken;
    const char *comma = data->count ? ",\n    " : "";
    g_string_append_printf(data->views, "%s{\"buffer\": 0, \"byteOffset\": %u, \"byteLength\": %u}", comma,
                           data->buffer->len, values->len * 4);
    g_string_append_printf(data->accessors,
                           "%s{\"bufferView\": %d, \"componentType\": %d, \"count\": %u, \"type\": \"%s\"",
                           comma, data->count++, GL_FLOAT, values->len / width,
                           width == 1 ? "SCALAR" : (width == 3 ? "VEC3" : "VEC4"));
    append_extreme(data->accessors, "min", values, width, -1);
    append_extreme(data->accessors, "max", values, width, 1);
    g_string_append_c(data->accessors, '}');
    for (guint i = 0; i < values->len; i++) {
        guint32 bits;
        memcpy(&bits, &g_array_index(values, float, i), sizeof bits);
        bits = GUINT32_TO_LE(bits);
        g_byte_array_append(data->buffer, (guint8 *)&bits, sizeof bits);
    }
}

static GArray *floats_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(float));
}

static void add_path(Data *data, const SsSolveToWrite *what)
{
    GArray *times = floats_new();
    GArray *positions = floats_new();
    GArray *rotations = floats_new();
    double before[4] = {0};
    for (int index = 0; index < what->solve->count; index++) {
        const SsCamera *camera = &what->solve->frames[index].camera;
        double q[4];
        ss_quaternion_from_matrix(camera->rotation, q);
        /* The same rotation has two signs, and a change of sign would play as a spin. */
        const double sign =
            q[0] * before[0] + q[1] * before[1] + q[2] * before[2] + q[3] * before[3] < 0 ? -1 : 1;
        for (int i = 0; i < 4; i++) {
            before[i] = sign * q[i];
        }
        g_array_append_vals(times, (float[]){(float)ss_clip_seconds(ss_clip_info(what->clip), index)}, 1);
        g_array_append_vals(positions,
                            (float[]){camera->position[0], -camera->position[1], -camera->position[2]}, 3);
        g_array_append_vals(
            rotations, (float[]){(float)before[0], (float)-before[1], (float)-before[2], (float)before[3]},
            4);
    }
    add_accessor(data, times, 1);
    add_accessor(data, positions, 3);
    add_accessor(data, rotations, 4);
}

static void add_points(Data *data, const GArray *points)
{
    GArray *positions = floats_new();
    GArray *colours = floats_new();
    for (guint i = 0; i < points->len; i++) {
        const SsCloudPoint *point = &g_array_index(points, SsCloudPoint, i);
        g_array_append_vals(positions,
                            (float[]){point->position[0], -point->position[1], -point->position[2]}, 3);
        SS_EACH_CHANNEL (c) {
            g_array_append_vals(colours, (float[]){powf((float)point->colour[c] / 255, 2.2F)}, 1);
        }
    }
    add_accessor(data, positions, 3);
    add_accessor(data, colours, 3);
}

static double field_of_view(const SsLens *lens)
{
    return 2 * atan(lens->height / (2 * (double)lens->focal_y));
}

/* Returns its accessor, or 0 if the lens never changes. */
static int add_zoom(Data *data, const SsSolve *solve)
{
    g_autoptr(GArray) angles = floats_new();
    bool zooms = false;
    for (int index = 0; index < solve->count; index++) {
        g_array_append_vals(angles, (float[]){(float)field_of_view(&solve->frames[index].camera.lens)}, 1);
        zooms |= solve->frames[index].camera.lens.focal_y != solve->frames->camera.lens.focal_y;
    }
    if (zooms) {
        add_accessor(data, g_steal_pointer(&angles), 1);
    }
    return zooms ? data->count - 1 : 0;
}

char *ss_write_gltf(const SsSolveToWrite *what)
{
    g_autoptr(GByteArray) buffer = g_byte_array_new();
    g_autoptr(GString) views = g_string_new(NULL);
    g_autoptr(GString) accessors = g_string_new(NULL);
    g_autoptr(GString) lens = g_string_new("\"yfov\": ");
    Data data = {buffer, views, accessors};
    const bool has_points = what->points->len > 0;
    add_path(&data, what);
    if (has_points) {
        add_points(&data, what->points);
    }
    const SsLens *middle = &what->solve->frames[what->solve->count / 2].camera.lens;
    ss_append_number(lens, field_of_view(middle));
    g_string_append(lens, ", \"aspectRatio\": ");
    ss_append_number(lens, (double)ss_clip_aspect(ss_clip_info(what->clip)));
    const int zoom = add_zoom(&data, what->solve);
    g_autofree char *zoom_sampler =
        zoom ? g_strdup_printf(", {\"input\": 0, \"output\": %d}", zoom) : g_strdup("");
    g_autofree char *encoded = g_base64_encode(buffer->data, buffer->len);
    return g_strdup_printf(
        "{\n  \"asset\": {\"version\": \"2.0\", \"generator\": \"Scenespace\"},\n%s"
        "  \"scene\": 0,\n  \"scenes\": [{\"nodes\": [0%s]}],\n"
        "  \"nodes\": [{\"name\": \"Camera\", \"camera\": 0}%s],\n%s"
        "  \"cameras\": [{\"type\": \"perspective\", \"perspective\": {%s, \"znear\": 0.01, \"zfar\": "
        "2000}}],\n"
        "  \"animations\": [{\"samplers\": [{\"input\": 0, \"output\": 1}, {\"input\": 0, \"output\": 2}%s], "
        "\"channels\": [\n"
        "    {\"sampler\": 0, \"target\": {\"node\": 0, \"path\": \"translation\"}},\n"
        "    {\"sampler\": 1, \"target\": {\"node\": 0, \"path\": \"rotation\"}}%s]}],\n"
        "  \"accessors\": [\n    %s],\n  \"bufferViews\": [\n    %s],\n"
        "  \"buffers\": [{\"byteLength\": %u, \"uri\": \"data:application/octet-stream;base64,%s\"}]\n}\n",
        zoom ? "  \"extensionsUsed\": [\"KHR_animation_pointer\"],\n" : "", has_points ? ", 1" : "",
        has_points ? ", {\"name\": \"Points\", \"mesh\": 0}" : "",
        has_points ? "  \"meshes\": [{\"primitives\": [{\"mode\": 0, \"attributes\": {\"POSITION\": 3, "
                     "\"COLOR_0\": 4}}]}],\n"
                   : "",
        lens->str, zoom_sampler,
        zoom ? ",\n    {\"sampler\": 2, \"target\": {\"path\": \"pointer\", \"extensions\": "
               "{\"KHR_animation_pointer\": {\"pointer\": \"/cameras/0/perspective/yfov\"}}}}"
             : "",
        accessors->str, views->str, buffer->len, encoded);
}
