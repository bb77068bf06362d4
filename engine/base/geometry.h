/*
 * This module does camera arithmetic on the host: projecting points, relating two views and converting
 * rotations. Matrices are 3 x 3 and stored by rows.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/point.h"

SsCamera ss_camera_resized(SsCamera camera, SsSize size);
SsViewPair ss_view_pair_between(const SsCamera *from, const SsCamera *to);

static inline SsVector ss_vector_of(const float xyz[3])
{
    return (SsVector){xyz[0], xyz[1], xyz[2]};
}

/* By the transpose: for a camera's rotation, from the world into the camera. */
static inline SsVector ss_rotate_back(const float matrix[9], SsVector v)
{
    return ss_vector_moved(ss_vector_moved(ss_vector_scaled(ss_vector_of(matrix), v.x), matrix + 3, v.y),
                           matrix + 6, v.z);
}

static inline SsSighting ss_camera_project(const SsCamera *camera, SsVector world)
{
    return ss_lens_project(&camera->lens,
                           ss_rotate_back(camera->rotation, ss_vector_moved(world, camera->position, -1)));
}

/* x, y, z, w with w >= 0. */
void ss_quaternion_from_matrix(const float matrix[9], double quaternion[4]);
/* Of any length; all zeros for none. */
void ss_matrix_from_quaternion(const double quaternion[4], double matrix[9]);

/* A share of the shortest way from one rotation to another. */
void ss_matrix_between(const double from[9], const double to[9], double share, double result[9]);

/* A turn is an axis whose length is the angle. */
void ss_matrix_from_turn(const double turn[3], double matrix[9]);
void ss_turn_from_matrix(const double matrix[9], double turn[3]);

void ss_matrix_apply(const double matrix[9], const double vector[3], double result[3]);
void ss_matrix_apply_transposed(const double matrix[9], const double vector[3], double result[3]);
/* a * b^T */
void ss_matrix_times_transposed(const double a[9], const double b[9], double result[9]);

typedef struct {
    double m[9];
} SsMatrix;

/* `second` after `first`. */
SsMatrix ss_matrix_times(SsMatrix second, SsMatrix first);
SsMatrix ss_matrix_inverse(SsMatrix matrix);
void ss_matrix_to_floats(SsMatrix matrix, float floats[9]);

/* The value below which `share` of them lie. Sorts them. 0 if there are none. */
float ss_percentile(float *values, size_t count, double share);
