/* Poses without a lens, camera to world and with our axes: TUM's trajectories, and a matrix a file. */
#include "engine/base/pattern.h"
#include "engine/exchange/readers.h"

static int compare_times(const void *a, const void *b)
{
    return (((const SsForeignView *)a)->time > ((const SsForeignView *)b)->time) -
           (((const SsForeignView *)a)->time < ((const SsForeignView *)b)->time);
}

bool ss_read_trajectory(SsForeignSolve *solve, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    solve->goes_by_time = true;
    for (double numbers[8]; ss_rows_next(&rows);) {
        const bool is_heading =
            solve->views->len == 0 && rows.line < 8 && !ss_rows_numbers(&rows, 0, 1, numbers);
        if (is_heading) {
            continue;
        }
        if (rows.fields->len != 8 || !ss_rows_numbers(&rows, 0, 8, numbers)) {
            return ss_rows_fail(&rows, "“time tx ty tz qx qy qz qw”", error);
        }
        SsForeignView view = {.time = numbers[0], .position = {numbers[1], numbers[2], numbers[3]}};
        ss_matrix_from_quaternion(numbers + 4, view.rotation);
        ss_foreign_add_view(solve, view);
    }
    g_array_sort(solve->views, compare_times);
    return true;
}

/* Returns how many fields there are, up to 17; those that are no numbers are NaN, as in ScanNet's lost
 * frames. */
static guint read_matrix(const char *path, double matrix[17], GError **error)
{
    g_autoptr(GBytes) bytes = ss_file_read(path, error);
    g_auto(SsRows) rows = bytes ? ss_rows_new(path, bytes) : (SsRows){0};
    guint count = 0;
    while (bytes && ss_rows_next(&rows)) {
        for (guint i = 0; i < rows.fields->len && count < 17; i++, count++) {
            matrix[count] = ss_rows_numbers(&rows, i, 1, matrix + count) ? matrix[count] : (double)NAN;
        }
    }
    return count;
}

bool ss_read_pose_files(SsForeignSolve *solve, const char *folder, GError **error)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    SsForeignLens lens = {0};
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        const bool is_lens = strstr(name, "intrinsic") != NULL;
        double m[17];
        if (!ss_has_extension(name, ".txt") || name[0] == '.' || (!is_lens && !strpbrk(name, "0123456789"))) {
            continue;
        }
        const guint count = read_matrix(path, m, NULL);
        if (is_lens && (count == 9 || count == 16) && m[0] > 0) {
            lens = (SsForeignLens){.focal = {m[0], m[0]}};
        } else if (!is_lens && (count == 12 || count == 16)) {
            ss_foreign_add_view(
                solve, (SsForeignView){g_strdup(name),
                                       .rotation = {m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]},
                                       .position = {m[3], m[7], m[11]}});
        } else if (strstr(name, "pose")) {
            return ss_fail(
                error, _("“%s” is not a matrix of 4 or 3 rows of 4 numbers; mend it or move it away."), path);
        }
    }
    for (guint i = 0; i < solve->views->len; i++) {
        ss_foreign_view(solve, i)->lens = lens;
    }
    solve->lens_is_a_hint = true;
    return true;
}
