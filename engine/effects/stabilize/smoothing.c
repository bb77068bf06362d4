#include "engine/effects/stabilize/smoothing.h"

#include "engine/base/least_squares.h"

#include <math.h>

#define ROUNDS 24
/* In radians a frame. Anything slower counts as a hold. */
#define CREEP 2e-5

/* Reweighting turns the cost of speed into an L1 cost, which makes holds, and stiffens each limit for as long
 * as the plan breaks it. */
void ss_axis_plan(const SsAxis *axis, double *planned)
{
    g_autofree double *pull = g_new0(double, (size_t)axis->count);
    g_autofree double *limit = g_new0(double, (size_t)axis->count);
    for (int round = 0; round < ROUNDS; round++) {
        g_autoptr(SsLeastSquares) problem = ss_least_squares_new(axis->count, 4);
        for (int i = 0; i < axis->count; i++) {
            ss_least_squares_add(problem, i, (double[]){1}, 1, axis->filmed[i], 1);
            ss_least_squares_add(problem, i, (double[]){1}, 1, limit[i], pull[i]);
            if (i >= 1 && round > 0) {
                ss_least_squares_add(problem, i - 1, (double[]){-1, 1}, 2, 0,
                                     axis->stillness / hypot(planned[i] - planned[i - 1], CREEP));
            }
            if (i >= 2) {
                ss_least_squares_add(problem, i - 2, (double[]){1, -2, 1}, 3, 0, pow(axis->calm_frames, 4));
            }
            if (i >= 3) {
                ss_least_squares_add(problem, i - 3, (double[]){-1, 3, -3, 1}, 4, 0,
                                     pow(axis->calm_frames, 4) * 10);
            }
        }
        ss_least_squares_solve(problem, planned);
        for (int i = 0; i < axis->count; i++) {
            if (planned[i] < axis->least[i] || planned[i] > axis->most[i]) {
                limit[i] = CLAMP(planned[i], axis->least[i], axis->most[i]);
                pull[i] = pull[i] * 1.6 + 0.5;
            }
        }
    }
}
