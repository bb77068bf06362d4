/* VisualSFM and Bundler: counted cameras, then counted points, each with the views that saw it. */
#include "engine/exchange/readers.h"

#define MOST_RECORDS 1e8

static bool next_numbers(SsRows *rows, guint count, double *numbers)
{
    return ss_rows_next(rows) && rows->fields->len == count && ss_rows_numbers(rows, 0, count, numbers);
}

static bool next_counts(SsRows *rows, guint count, guint *counts, GError **error)
{
    double numbers[2] = {0};
    const bool is_read = next_numbers(rows, count, numbers) && fmin(numbers[0], numbers[1]) >= 0 &&
                         fmax(numbers[0], numbers[1]) <= MOST_RECORDS;
    for (guint i = 0; i < count; i++) {
        counts[i] = is_read ? (guint)numbers[i] : 0;
    }
    return is_read || ss_rows_fail(rows, _("a count"), error);
}

/* From the field `first`: a count, then a view, a feature, x and y for each. */
static bool add_point(SsForeignSolve *solve, const double position[3], const SsRows *rows, guint first,
                      float y_sign)
{
    double count = 0;
    if (!ss_rows_numbers(rows, first, 1, &count) || first + 1 + 4 * count != rows->fields->len) {
        return false;
    }
    for (guint field = first + 1; field < rows->fields->len; field += 4) {
        double seen[4];
        if (!ss_rows_numbers(rows, field, 4, seen) || seen[0] < 0 || seen[0] >= solve->views->len) {
            return false;
        }
        const SsForeignSighting sighting = {
            (int)seen[0], (int)solve->points->len, {(float)seen[2], y_sign * (float)seen[3]}};
        g_array_append_val(solve->sightings, sighting);
    }
    g_array_append_vals(solve->points, position, 1);
    return true;
}

/* A name, the focal length, a quaternion and a centre (or a matrix and a translation), distortion and a 0. */
static bool add_nvm_camera(SsForeignSolve *solve, const SsRows *rows, bool has_matrix)
{
    const guint count = has_matrix ? 15 : 10;
    double numbers[15];
    if (rows->fields->len <= count || !ss_rows_numbers(rows, rows->fields->len - count, count, numbers) ||
        numbers[0] <= 0) {
        return false;
    }
    SsForeignView view = {
        ss_rows_join(rows, 0, rows->fields->len - count),
        .lens = {.focal = {numbers[0], numbers[0]}, .bend = SS_BEND_UNDISTORTS, .k = {numbers[count - 2]}}};
    if (has_matrix) {
        ss_foreign_view_from_world(&view, numbers + 1, numbers + 10);
    } else {
        ss_matrix_from_quaternion((double[]){-numbers[2], -numbers[3], -numbers[4], numbers[1]},
                                  view.rotation);
        memcpy(view.position, numbers + 5, sizeof view.position);
    }
    ss_foreign_add_view(solve, view);
    return true;
}

bool ss_read_nvm(SsForeignSolve *solve, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    if (!ss_rows_next(&rows) || !g_str_has_prefix(ss_rows_field(&rows, 0), "NVM_V3")) {
        return ss_rows_fail(&rows, "“NVM_V3”", error);
    }
    const bool has_matrix = strstr(ss_rows_field(&rows, 0), "R9T") != NULL;
    guint count = 0;
    if (!next_counts(&rows, 1, &count, error)) {
        return false;
    }
    for (guint i = 0; i < count; i++) {
        if (!ss_rows_next(&rows) || !add_nvm_camera(solve, &rows, has_matrix)) {
            return ss_rows_fail(&rows, _("a camera"), error);
        }
    }
    if (!next_counts(&rows, 1, &count, error)) {
        return false;
    }
    for (double position[3]; count > 0; count--) {
        if (!ss_rows_next(&rows) || !ss_rows_numbers(&rows, 0, 3, position) ||
            !add_point(solve, position, &rows, 6, 1)) {
            return ss_rows_fail(&rows, _("a point"), error);
        }
    }
    return true;
}

/* Bundler's cameras have y up and look along -z. One that it could not place is all zeros. */
bool ss_read_bundler(SsForeignSolve *solve, SsNamedBytes file, GError **error)
{
    g_auto(SsRows) rows = ss_rows_new(file.path, file.bytes);
    guint counts[2];
    if (!next_counts(&rows, 2, counts, error)) {
        return false;
    }
    for (guint i = 0; i < counts[0]; i++) {
        double numbers[15];
        for (ptrdiff_t row = 0; row < 5; row++) {
            if (!next_numbers(&rows, 3, numbers + 3 * row)) {
                return ss_rows_fail(&rows, _("three numbers of a camera"), error);
            }
        }
        SsForeignView view = {.lens = {.focal = {numbers[0], numbers[0]}, .k = {numbers[1], numbers[2]}}};
        ss_foreign_view_from_world(&view, numbers + 3, numbers + 12);
        ss_foreign_view_turn_over(&view);
        ss_foreign_add_view(solve, view);
    }
    for (double position[3]; counts[1] > 0; counts[1]--) {
        if (!next_numbers(&rows, 3, position) || !next_numbers(&rows, 3, (double[3]){0}) ||
            !ss_rows_next(&rows) || !add_point(solve, position, &rows, 0, -1)) {
            return ss_rows_fail(&rows, _("part of a point"), error);
        }
    }
    return true;
}
