#include "engine/exchange/camera_files.h"

#include "engine/base/cache.h"
#include "engine/base/json.h"
#include "engine/base/text.h"
#include "engine/exchange/lens_fit.h"

static void append_row(GString *text, const double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        g_string_append_c(text, ' ');
        ss_append_number(text, numbers[i]);
    }
}

/* A video's frames have the names that `render -o %05d.png` gives them. */
static char *name_of(const SsClip *clip, int index)
{
    return ss_clip_info(clip)->video_path ? g_strdup_printf("%05d.png", index)
                                          : g_filename_display_basename(ss_clip_file(clip, index));
}

char *ss_write_trajectory(const SsSolveToWrite *what)
{
    GString *text = g_string_new(NULL);
    for (int index = 0; index < what->solve->count; index++) {
        const SsCamera *camera = &what->solve->frames[index].camera;
        double row[7] = {(double)camera->position[0], (double)camera->position[1],
                         (double)camera->position[2]};
        ss_quaternion_from_matrix(camera->rotation, row + 3);
        g_string_append_printf(text, "%d", index);
        append_row(text, row, G_N_ELEMENTS(row));
        g_string_append_c(text, '\n');
    }
    return g_string_free(text, FALSE);
}

static bool has_new_lens(const SsSolve *solve, int index)
{
    const SsLens *lens = &solve->frames[index].camera.lens;
    return index == 0 || ss_hash_bytes(0, lens, sizeof *lens) !=
                             ss_hash_bytes(0, &solve->frames[index - 1].camera.lens, sizeof *lens);
}

/* fx, fy, cx, cy, k1, k2, p1, p2. */
static void opencv_parameters(const SsLens *lens, double parameters[8])
{
    memcpy(parameters,
           (double[8]){(double)lens->focal_x, (double)lens->focal_y, (double)lens->centre_x,
                       (double)lens->centre_y},
           8 * sizeof(double));
    ss_lens_radial_terms(lens, parameters + 4);
}

char *ss_write_colmap_cameras(const SsSolveToWrite *what)
{
    GString *text = g_string_new("# CAMERA_ID MODEL WIDTH HEIGHT fx fy cx cy k1 k2 p1 p2\n");
    for (int index = 0, id = 0; index < what->solve->count; index++) {
        const SsLens *lens = &what->solve->frames[index].camera.lens;
        if (has_new_lens(what->solve, index)) {
            double parameters[8];
            opencv_parameters(lens, parameters);
            g_string_append_printf(text, "%d OPENCV %d %d", ++id, lens->width, lens->height);
            append_row(text, parameters, G_N_ELEMENTS(parameters));
            g_string_append_c(text, '\n');
        }
    }
    return g_string_free(text, FALSE);
}

char *ss_write_colmap_images(const SsSolveToWrite *what)
{
    GString *text =
        g_string_new("# IMAGE_ID QW QX QY QZ TX TY TZ CAMERA_ID NAME, then an empty row of sightings\n");
    for (int index = 0, id = 0; index < what->solve->count; index++) {
        const SsCamera *camera = &what->solve->frames[index].camera;
        const SsVector back = ss_rotate_back(camera->rotation, ss_vector_of(camera->position));
        g_autofree char *name = name_of(what->clip, index);
        double q[4];
        ss_quaternion_from_matrix(camera->rotation, q);
        id += has_new_lens(what->solve, index);
        g_string_append_printf(text, "%d", index + 1);
        append_row(text,
                   (double[]){q[3], -q[0], -q[1], -q[2], (double)-back.x, (double)-back.y, (double)-back.z},
                   7);
        g_string_append_printf(text, " %d %s\n\n", id, g_strdelimit(name, " \t\r\n", '_'));
    }
    return g_string_free(text, FALSE);
}

char *ss_write_colmap_points(const SsSolveToWrite *what)
{
    GString *text = g_string_new("# POINT3D_ID X Y Z R G B ERROR\n");
    for (guint i = 0; i < what->points->len; i++) {
        const SsCloudPoint *point = &g_array_index(what->points, SsCloudPoint, i);
        g_string_append_printf(text, "%u", i + 1);
        append_row(
            text,
            (double[]){(double)point->position[0], (double)point->position[1], (double)point->position[2]},
            3);
        g_string_append_printf(text, " %d %d %d 0\n", point->colour[0], point->colour[1], point->colour[2]);
    }
    return g_string_free(text, FALSE);
}

static void set_lens(JsonObject *object, const SsLens *lens)
{
    const char *const names[8] = {"fl_x", "fl_y", "cx", "cy", "k1", "k2", "p1", "p2"};
    double parameters[8];
    opencv_parameters(lens, parameters);
    for (int i = 0; i < 8; i++) {
        json_object_set_double_member(object, names[i], parameters[i]);
    }
    json_object_set_int_member(object, "w", lens->width);
    json_object_set_int_member(object, "h", lens->height);
    json_object_set_double_member(object, "camera_angle_x", 2 * atan(lens->width / (2 * parameters[0])));
}

static JsonArray *matrix_with_y_up(const SsCamera *camera)
{
    JsonArray *matrix = json_array_new();
    for (size_t row = 0; row < 4; row++) {
        const float *r = camera->rotation + 3 * MIN(row, 2);
        const float *numbers =
            row < 3 ? (float[]){r[0], -r[1], -r[2], camera->position[MIN(row, 2)]} : (float[]){0, 0, 0, 1};
        json_array_add_array_element(matrix, ss_json_array_of(numbers, 4));
    }
    return matrix;
}

char *ss_write_transforms(const SsSolveToWrite *what)
{
    bool has_one_lens = true;
    for (int index = 1; index < what->solve->count; index++) {
        has_one_lens &= !has_new_lens(what->solve, index);
    }
    JsonObject *root = json_object_new();
    JsonArray *frames = json_array_new();
    json_object_set_string_member(root, "camera_model", "OPENCV");
    json_object_set_string_member(root, "ply_file_path", what->cloud_name);
    for (int index = 0; index < what->solve->count; index++) {
        const SsCamera *camera = &what->solve->frames[index].camera;
        JsonObject *frame = json_object_new();
        g_autofree char *name = name_of(what->clip, index);
        json_object_set_string_member(frame, "file_path", name);
        if (!has_one_lens || index == 0) {
            set_lens(has_one_lens ? root : frame, &camera->lens);
        }
        json_object_set_array_member(frame, "transform_matrix", matrix_with_y_up(camera));
        json_array_add_object_element(frames, frame);
    }
    json_object_set_array_member(root, "frames", frames);
    return ss_json_print_object(root);
}
