/* Camera arithmetic on the host. Matrices are 3 x 3, by rows. */
#pragma once

#include "engine/base/images.h"

SsCamera ss_camera_resized(SsCamera camera, SsSize size);
SsViewPair ss_view_pair_between(const SsCamera *from, const SsCamera *to);

/* x, y, z, w with w >= 0. */
void ss_quaternion_from_matrix(const float matrix[9], double quaternion[4]);
/* A turn is an axis whose length is the angle. */
void ss_matrix_from_turn(const double turn[3], double matrix[9]);
void ss_turn_from_matrix(const double matrix[9], double turn[3]);

void ss_matrix_apply(const double matrix[9], const double vector[3], double result[3]);
void ss_matrix_apply_transposed(const double matrix[9], const double vector[3], double result[3]);
/* a * b^T */
void ss_matrix_times_transposed(const double a[9], const double b[9], double result[9]);

/* The value below which `share` of them lie. Sorts them. 0 if there are none. */
float ss_percentile(float *values, size_t count, double share);
