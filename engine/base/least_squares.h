/*
 * This module solves small linear least-squares problems, and long ones in which each equation ties only a
 * few neighbouring unknowns, such as smoothing a path.
 */
#pragma once

#include <glib.h>

typedef struct SsLeastSquares SsLeastSquares;

/* No equation may span more than `band` unknowns. */
SsLeastSquares *ss_least_squares_new(int unknowns, int band);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsLeastSquares, g_free)

/* Asks that the unknowns from `first` on, times `factors`, add up to `value`. */
void ss_least_squares_add(SsLeastSquares *problem, int first, const double *factors, int count, double value,
                          double weight);
/* Uses the problem up. An unknown that the equations leave open comes out as 0. */
void ss_least_squares_solve(SsLeastSquares *problem, double *solution);
