#include "engine/surfaces/view.h"

/* More cells follow a large surface more finely, and cost as much more. */
#define MOST_CELLS 30000.0F
#define FEWEST_ACROSS 32.0F
/* Of a side, and in pixels. A blank screen is followed by its rim; a wider margin takes in other surfaces. */
#define MARGIN 0.07F
#define LEAST_MARGIN 7.0F
#define MOST_TAPS 3
/* Along each side. A lens bends them. */
#define STEPS 8

SsHomography ss_pose_of_corners(const SsLens *lens, const SsPoint corners[4])
{
    SsPoint rays[4];
    for (int i = 0; i < 4; i++) {
        const SsVector ray = ss_lens_ray(lens, corners[i].x, corners[i].y);
        rays[i] = (SsPoint){ray.x, ray.y};
    }
    return ss_homography_to_corners(rays);
}

SsSighting ss_pose_sighting(const SsHomography *pose, const SsLens *lens, SsPoint place)
{
    const SsPoint ray = ss_homography_apply(pose, place);
    SsSighting seen = ss_lens_project(lens, (SsVector){ray.x, ray.y, 1});
    seen.in_front = ss_homography_weight(pose, place) > 1e-6;
    return seen;
}

SsBounds ss_pose_bounds(const SsHomography *pose, const SsLens *lens, SsBounds part)
{
    const SsBounds picture = ss_bounds_of_size((SsSize){lens->width, lens->height});
    SsBounds bounds = {0};
    int behind = 0;
    for (int i = 0; i < 4 * STEPS; i++) {
        const SsPoint from = ss_square_corner(i / STEPS);
        const SsPoint to = ss_square_corner((i / STEPS + 1) % 4);
        const float share = (float)(i % STEPS) / STEPS;
        const SsSighting seen =
            ss_pose_sighting(pose, lens,
                             (SsPoint){ss_mix(part.left, part.right, ss_mix(from.x, to.x, share)),
                                       ss_mix(part.top, part.bottom, ss_mix(from.y, to.y, share))});
        behind += !seen.in_front;
        bounds = ss_bounds_united(bounds, ss_bounds_grown((SsBounds){seen.x, seen.y, seen.x, seen.y}, 2));
    }
    return behind == 4 * STEPS ? (SsBounds){0} : (behind > 0 ? picture : ss_bounds_within(bounds, picture));
}

SsPoint ss_pose_extent(const SsHomography *pose, const SsLens *lens)
{
    SsPoint corners[4];
    for (int i = 0; i < 4; i++) {
        const SsSighting seen = ss_pose_sighting(pose, lens, ss_square_corner(i));
        corners[i] = (SsPoint){ss_clamp(seen.x, -1e5F, 1e5F), ss_clamp(seen.y, -1e5F, 1e5F)};
    }
    return (SsPoint){
        fmaxf((ss_point_distance(corners[0], corners[1]) + ss_point_distance(corners[3], corners[2])) / 2, 1),
        fmaxf((ss_point_distance(corners[0], corners[3]) + ss_point_distance(corners[1], corners[2])) / 2,
              1)};
}

float ss_pose_aspect(const SsHomography *pose)
{
    const double *m = pose->m;
    return (float)(hypot(hypot(m[0], m[3]), m[6]) / hypot(hypot(m[1], m[4]), m[7]));
}

SsViewPlan ss_view_plan(const SsHomography *pose, const SsLens *lens)
{
    const SsPoint extent = ss_pose_extent(pose, lens);
    const SsPoint margin = {fmaxf(MARGIN, LEAST_MARGIN / extent.x), fmaxf(MARGIN, LEAST_MARGIN / extent.y)};
    const SsPoint pixels = {extent.x * (1 + 2 * margin.x), extent.y * (1 + 2 * margin.y)};
    const float scale = fminf(sqrtf(MOST_CELLS / (pixels.x * pixels.y)), 1);
    return (SsViewPlan){
        {(int)fmaxf(pixels.x * scale, FEWEST_ACROSS), (int)fmaxf(pixels.y * scale, FEWEST_ACROSS)},
        {-margin.x, -margin.y, 1 + margin.x, 1 + margin.y}};
}

SsSurfaceCells ss_view_cells(SsViewPlan plan, const SsHomography *pose, const SsLens *lens)
{
    SsSurfaceCells cells = {plan.area.left, plan.area.top,
                            ss_bounds_width(plan.area) / (float)plan.size.width,
                            ss_bounds_height(plan.area) / (float)plan.size.height, .lens = *lens};
    ss_matrix_to_floats(*pose, cells.to_ray);
    return cells;
}

SsGrid *ss_view_of(SsWork *work, const SsSource *source, int frame, const SsHomography *pose, SsViewPlan plan)
{
    const SsLens lens = ss_source_camera(work, source, frame).lens;
    const SsBounds bounds = ss_pose_bounds(pose, &lens, plan.area);
    g_autoptr(SsImage) picture =
        ss_bounds_are_empty(bounds)
            ? NULL
            : ss_source_picture_in(work, source, frame,
                                   ss_area_round(ss_bounds_grown(bounds, 3), source->size));
    if (!picture) {
        return ss_grid_new(plan.size, SS_VIEW_LAYERS, plan.area);
    }
    const SsPoint extent = ss_pose_extent(pose, &lens);
    const SsSurfaceCells cells = ss_view_cells(plan, pose, &lens);
    g_autoptr(SsImage) view = ss_floats_new(work->device, plan.size, SS_VIEW_LAYERS);
    SS_LAUNCH_OVER(
        work->device, SsRectify, plan.size, .picture = ss_picture_of(picture), .view = view->plane,
        .cells = cells,
        .taps = (int)ss_clamp(fmaxf(extent.x * cells.step_x, extent.y * cells.step_y) + 0.3F, 1, MOST_TAPS));
    return ss_grid_from_image(view, plan.area);
}

SsGrid *ss_view_of_grid(const SsGrid *grid, int layer, const SsGrid *view, const SsHomography *pose,
                        const SsLens *lens)
{
    const SsSurfaceCells cells = ss_view_cells((SsViewPlan){view->size, view->area}, pose, lens);
    SsGrid *result = ss_grid_like(view, 1);
    SS_EACH_CELL (result, x, y) {
        const SsSighting seen = ss_surface_cell_seen(&cells, (float)x + 0.5F, (float)y + 0.5F);
        if (seen.in_front && ss_bounds_hold(grid->area, (SsPoint){seen.x, seen.y})) {
            *ss_grid_at(result, 0, x, y) = ss_grid_sample(grid, layer, (SsPoint){seen.x, seen.y});
        }
    }
    return result;
}
