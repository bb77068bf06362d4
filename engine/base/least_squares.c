#include "engine/base/least_squares.h"

struct SsLeastSquares {
    int unknowns, band;
    double rows[]; /* of the normal equations: from the diagonal rightwards, then the right-hand side */
};

static double *row_of(SsLeastSquares *problem, int row)
{
    return problem->rows + (ptrdiff_t)row * (problem->band + 1);
}

SsLeastSquares *ss_least_squares_new(int unknowns, int band)
{
    SsLeastSquares *problem =
        g_malloc0(sizeof *problem + sizeof(double) * (size_t)unknowns * (size_t)(band + 1));
    problem->unknowns = unknowns;
    problem->band = band;
    return problem;
}

void ss_least_squares_add(SsLeastSquares *problem, int first, const double *factors, int count, double value,
                          double weight)
{
    for (int i = 0; i < count; i++) {
        double *row = row_of(problem, first + i);
        for (int j = i; j < count; j++) {
            row[j - i] += weight * factors[i] * factors[j];
        }
        row[problem->band] += weight * factors[i] * value;
    }
}

void ss_least_squares_solve(SsLeastSquares *problem, double *solution)
{
    const double least_pivot = 1e-12;
    const int band = problem->band;
    for (int i = 0; i < problem->unknowns; i++) {
        const double *pivot = row_of(problem, i);
        for (int below = 1; below < MIN(band, problem->unknowns - i) && pivot[0] > least_pivot; below++) {
            double *row = row_of(problem, i + below);
            const double share = pivot[below] / pivot[0];
            for (int j = below; j < band; j++) {
                row[j - below] -= share * pivot[j];
            }
            row[band] -= share * pivot[band];
        }
    }
    for (int i = problem->unknowns - 1; i >= 0; i--) {
        const double *row = row_of(problem, i);
        double rest = row[band];
        for (int j = 1; j < MIN(band, problem->unknowns - i); j++) {
            rest -= row[j] * solution[i + j];
        }
        solution[i] = row[0] > least_pivot ? rest / row[0] : 0;
    }
}
