/* COLMAP's cameras have our axes and pixels. Its poses take the world into the camera. */
#include "engine/exchange/readers.h"

#define MOST_PARAMETERS 16

/* By COLMAP's number. `k` gives each radial term's place among the parameters, or 0. */
static const struct {
    const char *name;
    guint parameters, focals;
    SsBend bend;
    guint k[6];
} models[] = {
    {"SIMPLE_PINHOLE", 3, 1},
    {"PINHOLE", 4, 2},
    {"SIMPLE_RADIAL", 4, 1, SS_BEND_RATIONAL, {3}},
    {"RADIAL", 5, 1, SS_BEND_RATIONAL, {3, 4}},
    {"OPENCV", 8, 2, SS_BEND_RATIONAL, {4, 5}},
    {"OPENCV_FISHEYE", 8, 2, SS_BEND_FISHEYE, {4, 5, 6, 7}},
    {"FULL_OPENCV", 12, 2, SS_BEND_RATIONAL, {4, 5, 8, 9, 10, 11}},
    {"FOV", 5, 2, SS_BEND_FIELD, {4}},
    {"SIMPLE_RADIAL_FISHEYE", 4, 1, SS_BEND_FISHEYE, {3}},
    {"RADIAL_FISHEYE", 5, 1, SS_BEND_FISHEYE, {3, 4}},
    {"THIN_PRISM_FISHEYE", 12, 2, SS_BEND_FISHEYE, {4, 5, 8, 9}},
    {"RAD_TAN_THIN_PRISM_FISHEYE", 16, 2, SS_BEND_FISHEYE, {4, 5, 6, 7, 8, 9}},
    {"SIMPLE_DIVISION", 4, 1, SS_BEND_DIVISION, {3}},
    {"DIVISION", 5, 2, SS_BEND_DIVISION, {4}},
    {"SIMPLE_FISHEYE", 3, 1, SS_BEND_FISHEYE},
    {"FISHEYE", 4, 2, SS_BEND_FISHEYE},
    {"EUCM", 6, 2, SS_BEND_UNIFIED, {4, 5}},
};

/* Lenses and the places of points, by their ids as doubles. */
typedef struct {
    SsForeignSolve *solve;
    GHashTable *lenses, *points;
} Model;

static GHashTable *table_by_id(void)
{
    return g_hash_table_new_full(g_double_hash, g_double_equal, g_free, g_free);
}

static void clear_model(Model *model)
{
    g_hash_table_unref(model->lenses);
    g_hash_table_unref(model->points);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Model, clear_model)

static bool add_lens(Model *model, double id, size_t kind, const double size[2], const double *parameters)
{
    const guint focals = models[kind].focals;
    if (!(fmin(size[0], size[1]) >= 1 && fmax(size[0], size[1]) < 1e6 && parameters[0] > 0 &&
          parameters[focals - 1] > 0 && id >= 0 && id < 1e10)) {
        return false;
    }
    SsForeignLens lens = {{(int)size[0], (int)size[1]},
                          {parameters[0], parameters[focals - 1]},
                          {parameters[focals] - size[0] / 2, parameters[focals + 1] - size[1] / 2},
                          models[kind].bend};
    for (int i = 0; i < 6; i++) {
        lens.k[i] = models[kind].k[i] ? parameters[models[kind].k[i]] : 0;
    }
    g_hash_table_insert(model->lenses, g_memdup2(&id, sizeof id), g_memdup2(&lens, sizeof lens));
    return true;
}

static bool is_id(double id)
{
    return id >= 0 && id < 4e9;
}

static void add_point(Model *model, double id, const double position[3])
{
    if (is_id(id)) {
        g_hash_table_insert(model->points, g_memdup2(&id, sizeof id),
                            g_memdup2(&model->solve->points->len, sizeof(guint)));
        g_array_append_vals(model->solve->points, position, 1);
    }
}

/* `pose` is w, x, y, z, a translation and the camera's id. Takes the name over. */
static bool add_image(Model *model, const double pose[8], char *name)
{
    const SsForeignLens *lens = is_id(pose[7]) ? g_hash_table_lookup(model->lenses, &pose[7]) : NULL;
    SsForeignView view = {0};
    view.name = name;
    if (lens) {
        view.lens = *lens;
    }
    double rotation[9];
    ss_matrix_from_quaternion((double[]){pose[1], pose[2], pose[3], pose[0]}, rotation);
    ss_foreign_view_from_world(&view, rotation, pose + 4);
    ss_foreign_add_view(model->solve, view);
    return lens != NULL;
}

/* x, y and a point's id, in the last image. */
static void add_sighting(Model *model, const double seen[3])
{
    const guint *point = is_id(seen[2]) ? g_hash_table_lookup(model->points, &seen[2]) : NULL;
    const guint view = model->solve->views->len - 1;
    const SsSize size = ss_foreign_view(model->solve, view)->lens.size;
    if (point) {
        const SsForeignSighting sighting = {
            (int)view,
            (int)*point,
            {(float)(seen[0] - size.width / 2.0), (float)(seen[1] - size.height / 2.0)}};
        g_array_append_val(model->solve->sightings, sighting);
    }
}

static bool read_text_cameras(Model *model, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    while (ss_rows_next(&rows)) {
        size_t kind = 0;
        while (kind < G_N_ELEMENTS(models) &&
               g_ascii_strcasecmp(models[kind].name, ss_rows_field(&rows, 1)) != 0) {
            kind++;
        }
        double id = 0;
        double numbers[2 + MOST_PARAMETERS];
        if (kind == G_N_ELEMENTS(models) || !ss_rows_numbers(&rows, 0, 1, &id) ||
            !ss_rows_numbers(&rows, 2, 2 + models[kind].parameters, numbers) ||
            !add_lens(model, id, kind, numbers, numbers + 2)) {
            return ss_rows_fail(&rows, _("a camera of one of COLMAP's models"), error);
        }
    }
    return true;
}

static bool read_text_points(Model *model, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    for (double numbers[4]; ss_rows_next(&rows); add_point(model, numbers[0], numbers + 1)) {
        if (!ss_rows_numbers(&rows, 0, 4, numbers)) {
            return ss_rows_fail(&rows, _("a point"), error);
        }
    }
    return true;
}

/* An image's second row may be blank, so it is known by its shape: numbers in threes. */
static bool read_text_images(Model *model, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    for (double numbers[9]; ss_rows_next(&rows);) {
        const guint count = rows.fields->len;
        if (model->solve->views->len > 0 && count % 3 == 0 && ss_rows_numbers(&rows, count - 1, 1, numbers)) {
            for (guint i = 0; i < count && ss_rows_numbers(&rows, i, 3, numbers); i += 3) {
                add_sighting(model, numbers);
            }
        } else if (count < 10 || !ss_rows_numbers(&rows, 0, 9, numbers) ||
                   !add_image(model, numbers + 1, ss_rows_join(&rows, 9, count))) {
            return ss_rows_fail(&rows, _("an image with a camera that is in cameras.txt"), error);
        }
    }
    return true;
}

bool ss_read_colmap_text(SsForeignSolve *solve, const SsNamedBytes files[3], GError **error)
{
    g_auto(Model) model = {solve, table_by_id(), table_by_id()};
    return read_text_cameras(&model, files[0], error) && read_text_points(&model, files[2], error) &&
           read_text_images(&model, files[1], error);
}

/* Little-endian. Past the end it gives zeros and is broken. */
typedef struct {
    const guint8 *bytes;
    size_t left;
    bool is_broken;
} Cursor;

static const guint8 *take(Cursor *cursor, guint64 count, size_t each)
{
    cursor->is_broken |= count > cursor->left / each;
    if (cursor->is_broken) {
        return NULL;
    }
    cursor->left -= count * each;
    cursor->bytes += count * each;
    return cursor->bytes - count * each;
}

static guint64 take_whole(Cursor *cursor, size_t size)
{
    const guint8 *bytes = take(cursor, size, 1);
    guint64 value = 0;
    for (size_t i = 0; bytes && i < size; i++) {
        value |= (guint64)bytes[i] << 8 * i;
    }
    return value;
}

static void take_doubles(Cursor *cursor, double *numbers, guint count)
{
    for (guint i = 0; i < count; i++) {
        const guint64 bits = take_whole(cursor, sizeof bits);
        memcpy(&numbers[i], &bits, sizeof bits);
        cursor->is_broken |= !isfinite(numbers[i]);
    }
}

static void take_camera(Model *model, Cursor *cursor)
{
    const double id = (double)take_whole(cursor, 4);
    const guint64 kind = take_whole(cursor, 4);
    double size[2];
    double parameters[MOST_PARAMETERS] = {0};
    for (int i = 0; i < 2; i++) {
        size[i] = (double)take_whole(cursor, 8);
    }
    take_doubles(cursor, parameters, kind < G_N_ELEMENTS(models) ? models[kind].parameters : 0);
    cursor->is_broken |= kind >= G_N_ELEMENTS(models) || !add_lens(model, id, kind, size, parameters);
}

static void take_point(Model *model, Cursor *cursor)
{
    const double id = (double)take_whole(cursor, 8);
    double position[3];
    take_doubles(cursor, position, 3);
    take(cursor, 3 + 8, 1); /* colour and error */
    take(cursor, take_whole(cursor, 8), 8);
    add_point(model, id, position);
}

static void take_image(Model *model, Cursor *cursor)
{
    double pose[8];
    take(cursor, 4, 1);
    take_doubles(cursor, pose, 7);
    pose[7] = (double)take_whole(cursor, 4);
    const char *name = (const char *)take(
        cursor, cursor->left ? strnlen((const char *)cursor->bytes, cursor->left) + 1 : 1, 1);
    cursor->is_broken |= !name || !add_image(model, pose, g_strdup(name));
    for (guint64 count = take_whole(cursor, 8); count > 0 && !cursor->is_broken; count--) {
        double seen[3];
        take_doubles(cursor, seen, 2);
        seen[2] = (double)take_whole(cursor, 8);
        add_sighting(model, seen);
    }
}

static bool read_records(Model *model, SsNamedBytes file, void (*take_one)(Model *, Cursor *), GError **error)
{
    Cursor cursor = {g_bytes_get_data(file.bytes, NULL), g_bytes_get_size(file.bytes)};
    const guint64 count = cursor.left ? take_whole(&cursor, 8) : 0;
    guint64 whole = 0;
    for (; whole < count && !cursor.is_broken; whole += !cursor.is_broken) {
        take_one(model, &cursor);
    }
    return !cursor.is_broken || ss_fail(error,
                                        _("“%s” is damaged or cut off after %ju records, or has a camera "
                                          "model that is not known; export it again, as text if need be."),
                                        file.path, (uintmax_t)whole);
}

bool ss_read_colmap_binary(SsForeignSolve *solve, const SsNamedBytes files[3], GError **error)
{
    g_auto(Model) model = {solve, table_by_id(), table_by_id()};
    return read_records(&model, files[0], take_camera, error) &&
           read_records(&model, files[2], take_point, error) &&
           read_records(&model, files[1], take_image, error);
}
