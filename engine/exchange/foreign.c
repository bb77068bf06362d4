#include "engine/exchange/foreign.h"

#include "engine/base/pattern.h"
#include "engine/exchange/readers.h"

#define FARTHEST_POSITION 1e12

static void clear_view(void *view)
{
    g_free(((SsForeignView *)view)->name);
}

SsForeignSolve *ss_foreign_new(void)
{
    SsForeignSolve *solve = g_new(SsForeignSolve, 1);
    *solve = (SsForeignSolve){g_array_new(FALSE, FALSE, sizeof(SsForeignView)),
                              g_array_new(FALSE, FALSE, sizeof(SsForeignSighting)),
                              g_array_new(FALSE, FALSE, 3 * sizeof(double))};
    g_array_set_clear_func(solve->views, clear_view);
    return solve;
}

void ss_foreign_free(SsForeignSolve *solve)
{
    g_array_unref(solve->views);
    g_array_unref(solve->sightings);
    g_array_unref(solve->points);
    g_free(solve);
}

/* Files round their matrices, and some scale them. */
static bool make_orthonormal(double matrix[9])
{
    const double size = cbrt(matrix[0] * (matrix[4] * matrix[8] - matrix[5] * matrix[7]) -
                             matrix[1] * (matrix[3] * matrix[8] - matrix[5] * matrix[6]) +
                             matrix[2] * (matrix[3] * matrix[7] - matrix[4] * matrix[6]));
    if (!(size > 1e-9 && size < 1e9)) {
        return false;
    }
    double scaled[9];
    double turn[3];
    for (int i = 0; i < 9; i++) {
        scaled[i] = matrix[i] / size;
    }
    ss_turn_from_matrix(scaled, turn);
    ss_matrix_from_turn(turn, matrix);
    bool is_near = true;
    for (int i = 0; i < 9; i++) {
        is_near &= fabs(matrix[i] - scaled[i]) < 0.05;
    }
    return is_near;
}

void ss_foreign_add_view(SsForeignSolve *solve, SsForeignView view)
{
    view.is_solved =
        make_orthonormal(view.rotation) &&
        fabs(view.position[0]) + fabs(view.position[1]) + fabs(view.position[2]) < FARTHEST_POSITION;
    g_array_append_val(solve->views, view);
}

void ss_foreign_view_from_world(SsForeignView *view, const double rotation[9], const double translation[3])
{
    for (int i = 0; i < 9; i++) {
        view->rotation[i] = rotation[i % 3 * 3 + i / 3];
    }
    ss_matrix_apply(view->rotation, (double[]){-translation[0], -translation[1], -translation[2]},
                    view->position);
}

void ss_foreign_view_turn_over(SsForeignView *view)
{
    for (int i = 0; i < 9; i++) {
        view->rotation[i] *= i % 3 ? -1 : 1;
    }
}

/* Bundler keeps its names beside its solve or above it, a row each, with numbers after them. */
static char *list_of_names(const char *folder)
{
    g_autofree char *beside = g_build_filename(folder, "list.txt", NULL);
    return g_file_test(beside, G_FILE_TEST_EXISTS) ? g_steal_pointer(&beside)
                                                   : g_build_filename(folder, "..", "list.txt", NULL);
}

static void name_from_list(SsForeignSolve *solve, const char *folder)
{
    g_autofree char *list = list_of_names(folder);
    g_autoptr(GBytes) bytes = ss_file_read(list, NULL);
    g_auto(SsRows) rows = bytes ? ss_rows_new(list, bytes) : (SsRows){0};
    for (guint i = 0; bytes && i < solve->views->len && ss_rows_next(&rows); i++) {
        const bool has_focal =
            rows.fields->len >= 3 && ss_rows_numbers(&rows, rows.fields->len - 2, 2, (double[2]){0});
        ss_foreign_view(solve, i)->name = ss_rows_join(&rows, 0, rows.fields->len - (has_focal ? 2 : 0));
    }
}

static bool read_colmap_folder(SsForeignSolve *solve, const char *folder, const char *extension,
                               GError **error)
{
    const char *const names[3] = {"cameras", "images", "points3D"};
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    SsNamedBytes files[3];
    for (guint i = 0; i < 3; i++) {
        char *path = g_strconcat(folder, "/", names[i], extension, NULL);
        g_ptr_array_add(paths, path);
        files[i] = (SsNamedBytes){path, i == 2 && !g_file_test(path, G_FILE_TEST_EXISTS)
                                            ? g_bytes_new(NULL, 0)
                                            : ss_file_read(path, error)};
        if (!files[i].bytes) {
            return false;
        }
        g_ptr_array_add(contents, files[i].bytes);
    }
    return (g_str_equal(extension, ".bin") ? ss_read_colmap_binary : ss_read_colmap_text)(solve, files,
                                                                                          error);
}

static const char *const colmap_names[] = {
    "cameras.txt", "images.txt", "points3D.txt", "cameras.bin", "images.bin", "points3D.bin", NULL};

static bool read_file(SsForeignSolve *solve, const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    g_autoptr(GBytes) bytes = ss_file_read(path, error);
    const SsNamedBytes file = {path, bytes};
    if (!bytes) {
        return false;
    }
    if (g_strv_contains(colmap_names, name)) {
        return read_colmap_folder(solve, folder, strrchr(name, '.'), error);
    }
    if (ss_has_extension(path, ".out")) {
        const bool is_read = ss_read_bundler(solve, file, error);
        name_from_list(solve, folder);
        return is_read;
    }
    return (ss_has_extension(path, ".nvm")
                ? ss_read_nvm
                : (ss_has_extension(path, ".json") ? ss_read_transforms : ss_read_trajectory))(solve, file,
                                                                                               error);
}

/* The file that stands for the solve at `path`; NULL for a folder of poses. */
static char *main_file(const char *path)
{
    static const char *const usual[] = {"images.bin",          "images.txt",          "0/images.bin",
                                        "0/images.txt",        "sparse/images.bin",   "sparse/images.txt",
                                        "sparse/0/images.bin", "sparse/0/images.txt", "transforms.json",
                                        "bundle.out",          "bundle/bundle.out",   "groundtruth.txt"};
    if (!g_file_test(path, G_FILE_TEST_IS_DIR)) {
        return g_strdup(path);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(usual); i++) {
        g_autofree char *file = g_build_filename(path, usual[i], NULL);
        if (g_file_test(file, G_FILE_TEST_IS_REGULAR)) {
            return g_steal_pointer(&file);
        }
    }
    return NULL;
}

GPtrArray *ss_foreign_files(const char *path)
{
    GPtrArray *files = g_ptr_array_new_with_free_func(g_free);
    char *file = main_file(path);
    g_autofree char *folder = file ? g_path_get_dirname(file) : g_strdup(path);
    g_autofree char *main_name = file ? g_path_get_basename(file) : NULL;
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        if (file ? g_strv_contains(colmap_names, main_name) && g_strv_contains(colmap_names, name)
                 : ss_has_extension(name, ".txt")) {
            g_ptr_array_add(files, g_build_filename(folder, name, NULL));
        }
    }
    if (file && ss_has_extension(file, ".out")) {
        g_ptr_array_add(files, list_of_names(folder));
    }
    if (file) {
        g_ptr_array_add(files, file);
    }
    return files;
}

SsForeignSolve *ss_foreign_read(const char *path, GError **error)
{
    g_autoptr(SsForeignSolve) solve = ss_foreign_new();
    g_autofree char *file = main_file(path);
    if (!(file ? read_file(solve, file, error) : ss_read_pose_files(solve, path, error))) {
        return NULL;
    }
    for (guint i = 0; i < solve->views->len; i++) {
        if (ss_foreign_view(solve, i)->is_solved) {
            return g_steal_pointer(&solve);
        }
    }
    ss_fail(error,
            _("“%s” holds no cameras; give a COLMAP model, an .nvm, a bundle.out, a transforms.json, a TUM "
              "trajectory or a folder of pose files."),
            path);
    return NULL;
}

static void turn_pair(double pair[2], SsOrientation orientation)
{
    const double stored[2] = {pair[0], pair[1]};
    pair[0] = stored[orientation.transposed] * (orientation.mirrored_x ? -1 : 1);
    pair[1] = stored[!orientation.transposed] * (orientation.mirrored_y ? -1 : 1);
}

void ss_foreign_turn_upright(SsForeignSolve *solve, SsOrientation orientation)
{
    for (guint i = 0; i < solve->views->len; i++) {
        SsForeignView *view = ss_foreign_view(solve, i);
        SsForeignLens *lens = &view->lens;
        for (ptrdiff_t row = 0; row < 3; row++) {
            turn_pair(view->rotation + 3 * row, orientation);
        }
        turn_pair(lens->shift, orientation);
        turn_pair(lens->focal, (SsOrientation){.transposed = orientation.transposed});
        lens->size = orientation.transposed ? (SsSize){lens->size.height, lens->size.width} : lens->size;
    }
    for (guint i = 0; i < solve->sightings->len; i++) {
        SsPoint *place = &g_array_index(solve->sightings, SsForeignSighting, i).place;
        double pair[2] = {(double)place->x, (double)place->y};
        turn_pair(pair, orientation);
        *place = (SsPoint){(float)pair[0], (float)pair[1]};
    }
}
