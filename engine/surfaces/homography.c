#include "engine/surfaces/homography.h"

double ss_homography_weight(const SsHomography *homography, SsPoint point)
{
    return homography->m[6] * (double)point.x + homography->m[7] * (double)point.y + homography->m[8];
}

SsPoint ss_homography_apply(const SsHomography *homography, SsPoint point)
{
    const double *m = homography->m;
    const double scale = 1 / fmax(ss_homography_weight(homography, point), 1e-9);
    return (SsPoint){(float)((m[0] * (double)point.x + m[1] * (double)point.y + m[2]) * scale),
                     (float)((m[3] * (double)point.x + m[4] * (double)point.y + m[5]) * scale)};
}

SsHomography ss_homography_to_corners(const SsPoint corners[4])
{
    double x[4];
    double y[4];
    for (int i = 0; i < 4; i++) {
        x[i] = (double)corners[i].x;
        y[i] = (double)corners[i].y;
    }
    const double skew[2] = {x[0] - x[1] + x[2] - x[3], y[0] - y[1] + y[2] - y[3]};
    const double area = (x[1] - x[2]) * (y[3] - y[2]) - (x[3] - x[2]) * (y[1] - y[2]);
    const double across = (skew[0] * (y[3] - y[2]) - (x[3] - x[2]) * skew[1]) / area;
    const double down = ((x[1] - x[2]) * skew[1] - skew[0] * (y[1] - y[2])) / area;
    return (SsHomography){{x[1] - x[0] + across * x[1], x[3] - x[0] + down * x[3], x[0],
                           y[1] - y[0] + across * y[1], y[3] - y[0] + down * y[3], y[0], across, down, 1}};
}

SsHomography ss_homography_to_bounds(SsBounds bounds)
{
    return (SsHomography){{(double)ss_bounds_width(bounds), 0, (double)bounds.left, 0,
                           (double)ss_bounds_height(bounds), (double)bounds.top, 0, 0, 1}};
}

SsPoint ss_square_corner(int index)
{
    return (SsPoint){(float)(index == 1 || index == 2), (float)(index >= 2)};
}

SsHomography ss_homography_between(SsHomography from, SsHomography to, double share)
{
    SsHomography step = ss_matrix_times(ss_matrix_inverse(from), to);
    const double scale = 1 / fmax(ss_homography_weight(&step, (SsPoint){0.5F, 0.5F}), 1e-9);
    for (int i = 0; i < 9; i++) {
        step.m[i] = share * step.m[i] * scale + (1 - share) * (i % 4 == 0);
    }
    return ss_matrix_times(from, step);
}
