#include "engine/base/geometry.h"

#include <stdlib.h>

SsCamera ss_camera_resized(SsCamera camera, SsSize size)
{
    const SsLens lens = camera.lens;
    const float across = (float)size.width / (float)lens.width;
    const float down = (float)size.height / (float)lens.height;
    camera.lens = (SsLens){lens.focal_x * across,
                           lens.focal_y * down,
                           lens.centre_x * across,
                           lens.centre_y * down,
                           lens.distortion,
                           size.width,
                           size.height};
    return camera;
}

SsViewPair ss_view_pair_between(const SsCamera *from, const SsCamera *to)
{
    SsViewPair pair = {.from = from->lens, .to = to->lens};
    for (int row = 0; row < 3; row++) {
        for (int k = 0; k < 3; k++) {
            const float entry = to->rotation[3 * k + row];
            pair.translation[row] += entry * (from->position[k] - to->position[k]);
            for (int column = 0; column < 3; column++) {
                pair.rotation[3 * row + column] += entry * from->rotation[3 * k + column];
            }
        }
    }
    return pair;
}

/* Each row holds four times the products of one component with all four. The row with the largest
 * diagonal is the best conditioned. */
static void quaternion_from_doubles(const double m[9], double quaternion[4])
{
    const double products[4][4] = {
        {1 + m[0] - m[4] - m[8], m[1] + m[3], m[2] + m[6], m[7] - m[5]},
        {m[1] + m[3], 1 - m[0] + m[4] - m[8], m[5] + m[7], m[2] - m[6]},
        {m[2] + m[6], m[5] + m[7], 1 - m[0] - m[4] + m[8], m[3] - m[1]},
        {m[7] - m[5], m[2] - m[6], m[3] - m[1], 1 + m[0] + m[4] + m[8]},
    };
    int best = 3;
    for (int i = 0; i < 3; i++) {
        best = products[i][i] > products[best][best] ? i : best;
    }
    const double *row = products[best];
    const double length = copysign(hypot(hypot(row[0], row[1]), hypot(row[2], row[3])), row[3]);
    for (int i = 0; i < 4; i++) {
        quaternion[i] = row[i] / length;
    }
}

void ss_quaternion_from_matrix(const float matrix[9], double quaternion[4])
{
    double precise[9];
    for (int i = 0; i < 9; i++) {
        precise[i] = (double)matrix[i];
    }
    quaternion_from_doubles(precise, quaternion);
}

void ss_turn_from_matrix(const double matrix[9], double turn[3])
{
    double quaternion[4];
    quaternion_from_doubles(matrix, quaternion);
    const double sine = hypot(hypot(quaternion[0], quaternion[1]), quaternion[2]);
    const double scale = sine > 1e-12 ? 2 * atan2(sine, quaternion[3]) / sine : 2;
    for (int i = 0; i < 3; i++) {
        turn[i] = quaternion[i] * scale;
    }
}

void ss_matrix_from_turn(const double turn[3], double matrix[9])
{
    const double angle = fmax(hypot(hypot(turn[0], turn[1]), turn[2]), 1e-12);
    const double cross[9] = {0, -turn[2], turn[1], turn[2], 0, -turn[0], -turn[1], turn[0], 0};
    const double along = (1 - cos(angle)) / (angle * angle);
    const double around = sin(angle) / angle;
    for (int i = 0; i < 9; i++) {
        matrix[i] = (i % 4 == 0 ? cos(angle) : 0) + cross[i] * around + turn[i / 3] * turn[i % 3] * along;
    }
}

void ss_matrix_from_quaternion(const double quaternion[4], double matrix[9])
{
    const double sine = hypot(hypot(quaternion[0], quaternion[1]), quaternion[2]);
    const double scale = sine > 0 ? 2 * atan2(sine, quaternion[3]) / sine : 0;
    ss_matrix_from_turn((double[]){quaternion[0] * scale, quaternion[1] * scale, quaternion[2] * scale},
                        matrix);
    if (sine == 0 && quaternion[3] == 0) {
        memset(matrix, 0, 9 * sizeof *matrix);
    }
}

void ss_matrix_between(const double from[9], const double to[9], double share, double result[9])
{
    double step[9];
    double turn[3];
    ss_matrix_times_transposed(to, from, step);
    ss_turn_from_matrix(step, turn);
    ss_matrix_from_turn((double[]){turn[0] * share, turn[1] * share, turn[2] * share}, step);
    for (int i = 0; i < 9; i++) {
        result[i] = step[i - i % 3] * from[i % 3] + step[i - i % 3 + 1] * from[3 + i % 3] +
                    step[i - i % 3 + 2] * from[6 + i % 3];
    }
}

void ss_matrix_apply(const double matrix[9], const double vector[3], double result[3])
{
    for (size_t i = 0; i < 3; i++) {
        result[i] = matrix[3 * i] * vector[0] + matrix[3 * i + 1] * vector[1] + matrix[3 * i + 2] * vector[2];
    }
}

void ss_matrix_apply_transposed(const double matrix[9], const double vector[3], double result[3])
{
    for (size_t i = 0; i < 3; i++) {
        result[i] = matrix[i] * vector[0] + matrix[3 + i] * vector[1] + matrix[6 + i] * vector[2];
    }
}

void ss_matrix_times_transposed(const double a[9], const double b[9], double result[9])
{
    for (size_t row = 0; row < 3; row++) {
        ss_matrix_apply(b, a + 3 * row, result + 3 * row);
    }
}

static int compare_floats(const void *a, const void *b)
{
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

float ss_percentile(float *values, size_t count, double share)
{
    if (count == 0) {
        return 0;
    }
    qsort(values, count, sizeof *values, compare_floats);
    return values[MIN(count - 1, (size_t)(share * (double)count))];
}

SsMatrix ss_matrix_times(SsMatrix second, SsMatrix first)
{
    SsMatrix product = {0};
    for (int i = 0; i < 27; i++) {
        product.m[i / 3] += second.m[i / 9 * 3 + i % 3] * first.m[i % 3 * 3 + i / 3 % 3];
    }
    return product;
}

SsMatrix ss_matrix_inverse(SsMatrix matrix)
{
    const double *m = matrix.m;
    SsMatrix inverse;
    for (int i = 0; i < 9; i++) {
        const int rows[2] = {(i % 3 + 1) % 3 * 3, (i % 3 + 2) % 3 * 3};
        const int columns[2] = {(i / 3 + 1) % 3, (i / 3 + 2) % 3};
        inverse.m[i] = m[rows[0] + columns[0]] * m[rows[1] + columns[1]] -
                       m[rows[0] + columns[1]] * m[rows[1] + columns[0]];
    }
    const double determinant = m[0] * inverse.m[0] + m[1] * inverse.m[3] + m[2] * inverse.m[6];
    for (int i = 0; i < 9; i++) {
        inverse.m[i] /= copysign(fmax(fabs(determinant), 1e-30), determinant);
    }
    return inverse;
}

void ss_matrix_to_floats(SsMatrix matrix, float floats[9])
{
    for (int i = 0; i < 9; i++) {
        floats[i] = (float)matrix.m[i];
    }
}
