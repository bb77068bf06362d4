#include "engine/exchange/lens_fit.h"

#define STEPS 200
#define WIDEST_ANGLE 1.4

/* A least-squares line. */
typedef struct {
    double weight, x, y, xx, xy;
} Line;

static void add_to_line(Line *line, double x, double y, double weight)
{
    *line = (Line){line->weight + weight, line->x + weight * x, line->y + weight * y,
                   line->xx + weight * x * x, line->xy + weight * x * y};
}

static double slope_of(Line line)
{
    const double spread = line.weight * line.xx - line.x * line.x;
    return spread > 1e-30 ? (line.weight * line.xy - line.x * line.y) / spread : 0;
}

static double intercept_of(Line line)
{
    return (line.y - slope_of(line) * line.x) / line.weight;
}

/* Radii over the focal length: of a ray at depth 1, and in the picture. */
typedef struct {
    double ray, seen;
} Radii;

static Radii radii_at(const SsForeignLens *lens, int step)
{
    const double angle = WIDEST_ANGLE * step * step / (STEPS * STEPS);
    const double r = tan(angle);
    const double *k = lens->k;
    const double a = angle * angle;
    const double s = r * r;
    switch (lens->bend) {
    case SS_BEND_FISHEYE:
        return (Radii){
            r, angle * (1 + a * (k[0] + a * (k[1] + a * (k[2] + a * (k[3] + a * (k[4] + a * k[5]))))))};
    case SS_BEND_DIVISION:
        return (Radii){r, 2 * r / (1 + sqrt(fmax(1 - 4 * k[0] * s, 0)))};
    case SS_BEND_UNIFIED:
        return (Radii){r, r / (k[0] * sqrt(fmax(k[1] * s + 1, 0)) + 1 - k[0])};
    case SS_BEND_FIELD:
        return (Radii){r, fabs(k[0]) > 1e-6 ? atan(2 * r * tan(k[0] / 2)) / k[0] : r};
    case SS_BEND_UNDISTORTS:
        return (Radii){r * (1 + k[0] * s), r};
    default:
        return (Radii){r, r * (1 + s * (k[0] + s * (k[1] + s * k[2]))) /
                              (1 + s * (k[3] + s * (k[4] + s * k[5])))};
    }
}

/* In a division lens, seen / ray is a straight line over seen squared. */
SsLens ss_lens_from_foreign(const SsForeignLens *foreign, SsSize size, float *worst)
{
    const SsSize own = foreign->size.width > 0 && foreign->size.height > 0 ? foreign->size : size;
    const double by_angle =
        foreign->field_of_view > 0 ? own.width / 2.0 / tan(foreign->field_of_view / 2) : 0;
    const double focal[2] = {foreign->focal[0] > 0 ? foreign->focal[0] : by_angle,
                             foreign->focal[1] > 0 ? foreign->focal[1] : by_angle};
    const double corner =
        focal[0] > 0 && focal[1] > 0 ? hypot(own.width / focal[0], own.height / focal[1]) / 2 : 0;
    Line line = {0};
    add_to_line(&line, 0, 1, 1e-12);
    int steps = 1;
    for (Radii before = {0}; steps <= STEPS; steps++) {
        const Radii radii = radii_at(foreign, steps);
        if (!(radii.seen > before.seen && radii.ray > before.ray && radii.seen <= corner)) {
            break;
        }
        /* The far corners hold few of the pixels. */
        add_to_line(&line, radii.seen * radii.seen, radii.seen / radii.ray,
                    radii.seen * radii.seen * (1.1 - radii.seen / corner));
        before = radii;
    }
    const double scale = intercept_of(line);
    const SsLens lens = {(float)(focal[0] * scale),
                         (float)(focal[1] * scale),
                         (float)(own.width / 2.0 + foreign->shift[0]),
                         (float)(own.height / 2.0 + foreign->shift[1]),
                         (float)(slope_of(line) * scale),
                         own.width,
                         own.height};
    const SsLens resized = ss_camera_resized((SsCamera){lens}, size).lens;
    for (int step = 1; step < steps; step++) {
        const Radii radii = radii_at(foreign, step);
        const float ours = ss_lens_project(&resized, (SsVector){(float)radii.ray, 0, 1}).x - resized.centre_x;
        *worst = fmaxf(*worst, fabsf(ours - (float)(radii.seen / scale) * resized.focal_x));
    }
    return resized;
}

void ss_lens_radial_terms(const SsLens *lens, double k[2])
{
    Line line = {0};
    for (int step = 1; step <= STEPS; step++) {
        const double seen =
            (double)hypotf((float)lens->width / lens->focal_x, (float)lens->height / lens->focal_y) / 2 *
            step / STEPS;
        const double ray = seen / fmax(1 + (double)lens->distortion * seen * seen, 0.05);
        add_to_line(&line, ray * ray, (seen / ray - 1) / (ray * ray), pow(ray, 6));
    }
    k[0] = intercept_of(line);
    k[1] = slope_of(line);
}
