#include "engine/surfaces/surface.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"
#include "engine/movers/scenery.h"

/* Of the width: the side of a square with the area of the rectangle round a click. */
#define CLICKED_SIDE 0.2F
/* Of the mean inverse depth: cells that miss the plane by more are other things. */
#define FLATNESS 0.03F
/* A plane whose normal is this much up or down is ground or ceiling. */
#define LEVEL 0.6F
/* Of the cells behind a title: so many are farther than it is. */
#define FARTHER_SHARE 0.6
#define LEAST_CONFIDENCE 0.3F
/* Of a surface: so much must show between nearer things. */
#define LEAST_SHOWN 0.25
#define PLANE_CELLS 24

static SsGrid *depth_grid(SsWork *work, SsImage *taken)
{
    g_autoptr(SsImage) depth = taken;
    return depth ? ss_grid_from_image(depth, ss_work_picture_bounds(work)) : NULL;
}

/* What stands before a surface may cover more of it than is left, but nothing is seen behind it. */
static float support_for(SsSlope slope, const SsGrid *cells, const SsGrid *weights, float tolerance)
{
    float support = 0;
    SS_EACH_CELL (cells, x, y) {
        const SsPoint place = ss_grid_position(cells, x, y);
        const float nearer =
            *ss_grid_at(cells, 0, x, y) - (slope.at_origin + slope.across * place.x + slope.down * place.y);
        support += *ss_grid_at(weights, 0, x, y) *
                   (nearer < -3 * tolerance ? -1 : (float)(fabsf(nearer) < tolerance));
    }
    return support;
}

static SsSlope fit_farthest(const SsGrid *cells, const SsGrid *weights, float tolerance)
{
    g_autoptr(SsGrid) far = ss_grid_copy(cells);
    const float limit = ss_percentile(far->values, (size_t)ss_grid_cells(far), LEAST_SHOWN) + tolerance;
    for (int i = 0; i < ss_grid_cells(far); i++) {
        far->values[i] = weights->values[i] * (cells->values[i] <= limit ? 1 : 1e-4F);
    }
    const SsSlope all = ss_grid_fit_slope(cells, 0, weights, tolerance);
    const SsSlope behind = ss_grid_fit_slope(cells, 0, far, tolerance);
    return support_for(behind, cells, weights, tolerance) > support_for(all, cells, weights, tolerance)
               ? behind
               : all;
}

static SsScenePlane fit_plane(const SsGrid *depth, const SsHomography *pose, const SsLens *lens)
{
    const SsBounds bounds = ss_pose_bounds(pose, lens, (SsBounds){0, 0, 1, 1});
    const SsHomography inverse = ss_matrix_inverse(*pose);
    /* Over rays, in the lens's pixels, so that the fit's damping is slight. */
    const SsVector rays[2] = {ss_lens_ray(lens, bounds.left, bounds.top),
                              ss_lens_ray(lens, bounds.right + 1, bounds.bottom + 1)};
    const float unit = lens->focal_x;
    g_autoptr(SsGrid) cells =
        ss_grid_new((SsSize){PLANE_CELLS, PLANE_CELLS}, 1,
                    (SsBounds){rays[0].x * unit, rays[0].y * unit, rays[1].x * unit, rays[1].y * unit});
    g_autoptr(SsGrid) weights = ss_grid_like(cells, 1);
    float mean = 0;
    SS_EACH_CELL (cells, x, y) {
        const SsPoint place = ss_grid_position(cells, x, y);
        const SsPoint ray = {place.x / unit, place.y / unit};
        const SsSighting seen = ss_lens_project(lens, (SsVector){ray.x, ray.y, 1});
        const bool is_on = ss_bounds_hold((SsBounds){0, 0, 1, 1}, ss_homography_apply(&inverse, ray));
        mean += *ss_grid_at(cells, 0, x, y) =
            ss_grid_sample(depth, SS_DEPTH_INVERSE, (SsPoint){seen.x, seen.y});
        *ss_grid_at(weights, 0, x, y) =
            (is_on ? 1 : 1e-4F) *
            (0.05F + ss_grid_sample(depth, SS_DEPTH_CONFIDENCE, (SsPoint){seen.x, seen.y}));
    }
    const SsSlope slope = fit_farthest(cells, weights, FLATNESS * mean / (float)ss_grid_cells(cells) + 1e-6F);
    return (SsScenePlane){{slope.across * unit, slope.down * unit, slope.at_origin}};
}

static SsVector unit_of(SsVector v)
{
    return ss_vector_scaled(v, 1 / (hypotf(hypotf(v.x, v.y), v.z) + 1e-12F));
}

static SsVector cross(SsVector a, SsVector b)
{
    return (SsVector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/* Its top edge is level on a wall, and across the view on the ground. */
static SsHomography rectangle_round(SsPoint click, SsScenePlane plane, float aspect, const SsLens *lens)
{
    const SsVector ray = ss_lens_ray(lens, click.x, click.y);
    const SsVector away = unit_of(ss_vector_of(plane.of_ray));
    const SsVector normal = away.x * ray.x + away.y * ray.y + away.z > 0.05F ? away : (SsVector){0, 0, 1};
    const SsVector right =
        unit_of(fabsf(normal.y) < LEVEL ? cross((SsVector){0, 1, 0}, normal)
                                        : cross(cross(normal, (SsVector){1, 0, 0}), normal));
    const SsVector down = cross(normal, right);
    const float side = CLICKED_SIDE * (float)MAX(lens->width, lens->height) / lens->focal_x;
    const SsVector across = ss_vector_scaled(right, side * fminf(sqrtf(aspect), 2));
    const SsVector along = ss_vector_scaled(down, side * fminf(sqrtf(aspect), 2) / aspect);
    return (SsHomography){{(double)across.x, (double)along.x, (double)(ray.x - (across.x + along.x) / 2),
                           (double)across.y, (double)along.y, (double)(ray.y - (across.y + along.y) / 2),
                           (double)across.z, (double)along.z, (double)(1 - (across.z + along.z) / 2)}};
}

static SsScenePlane facing_plane(const SsGrid *depth, const SsHomography *pose, const SsLens *lens,
                                 SsPlacing placing)
{
    float values[PLANE_CELLS * PLANE_CELLS];
    for (int i = 0; i < PLANE_CELLS * PLANE_CELLS; i++) {
        const div_t cell = div(i, PLANE_CELLS);
        const SsSighting seen = ss_pose_sighting(
            pose, lens,
            (SsPoint){(float)cell.rem / (PLANE_CELLS - 1),
                      placing == SS_PLACING_UPRIGHT ? 1 : (float)cell.quot / (PLANE_CELLS - 1)});
        values[i] = ss_grid_sample(depth, SS_DEPTH_INVERSE, (SsPoint){seen.x, seen.y});
    }
    return (SsScenePlane){
        {0, 0,
         ss_percentile(values, G_N_ELEMENTS(values), placing == SS_PLACING_UPRIGHT ? 0.5 : FARTHER_SHARE)}};
}

static SsRecord *make_footing(SsWork *work, SsRequest request)
{
    const SsSurface *surface = request.user;
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsPinKey key = surface->key;
    const SsLens lens = ss_source_camera(work, &footage, key.frame).lens;
    const bool lies_flat = surface->placing == SS_PLACING_SURFACE;
    g_autoptr(SsGrid) depth = depth_grid(work, surface->placing == SS_PLACING_UPRIGHT
                                                   ? ss_scenery_depth(work, &footage, NULL, key.frame)
                                                   : ss_source_depth(work, &footage, key.frame));
    if (!depth) {
        return NULL;
    }
    SsFooting footing = {.plane = {{0, 0, 1}}};
    if (key.points == 1) {
        footing.pose = rectangle_round(key.corners[0], footing.plane, 1, &lens);
        footing.pose = rectangle_round(key.corners[0],
                                       lies_flat ? fit_plane(depth, &footing.pose, &lens) : footing.plane,
                                       surface->aspect, &lens);
    } else {
        footing.pose = ss_pose_of_corners(&lens, key.corners);
    }
    footing.plane = lies_flat ? fit_plane(depth, &footing.pose, &lens)
                              : facing_plane(depth, &footing.pose, &lens, surface->placing);
    footing.view = ss_view_plan(&footing.pose, &lens);
    return SS_RECORD_OF(footing);
}

bool ss_surface_footing(SsWork *work, const SsSurface *surface, SsFooting *footing)
{
    return SS_RECORD_TAKE(
        ss_cached(work, make_footing, (SsRequest){.key = ss_surface_hash(surface), .user = surface}),
        *footing);
}

/* Where tracking has begun anew, nothing relates the two solves, and the scene's middle distance stands in.
 */
SsScenePlane ss_footing_plane_in(SsWork *work, const SsSurface *surface, const SsFooting *footing, int frame)
{
    const SsSource *decoded = ss_scene_decoded(work->scene);
    const SsSolvedFrame solved = ss_source_solved(work, decoded, frame);
    if (solved.shot != ss_source_solved(work, decoded, surface->key.frame).shot) {
        return (SsScenePlane){{0, 0, (solved.nearest + solved.farthest) / 2}};
    }
    const SsViewPair views = ss_source_views(work, decoded, decoded->size, surface->key.frame, frame);
    const SsVector turned = ss_rotate(views.rotation, ss_vector_of(footing->plane.of_ray));
    const float distance = 1 + turned.x * views.translation[0] + turned.y * views.translation[1] +
                           turned.z * views.translation[2];
    const SsVector plane = ss_vector_scaled(turned, 1 / copysignf(fmaxf(fabsf(distance), 1e-3F), distance));
    return (SsScenePlane){{plane.x, plane.y, plane.z}};
}

SsHomography ss_footing_carry(SsWork *work, const SsSurface *surface, const SsFooting *footing,
                              SsHomography pose, int from, int to)
{
    const SsSource *decoded = ss_scene_decoded(work->scene);
    const SsViewPair views = ss_source_views(work, decoded, decoded->size, from, to);
    if (ss_source_solved(work, decoded, from).shot != ss_source_solved(work, decoded, to).shot) {
        return ss_matrix_times(ss_homography_to_bounds((SsBounds){0, 0, views.from.focal_x / views.to.focal_x,
                                                                  views.from.focal_y / views.to.focal_y}),
                               pose);
    }
    const SsScenePlane plane = ss_footing_plane_in(work, surface, footing, from);
    SsHomography step;
    for (int i = 0; i < 9; i++) {
        step.m[i] = (double)(views.rotation[i] + views.translation[i / 3] * plane.of_ray[i % 3]);
    }
    return ss_matrix_times(step, pose);
}

SsGrid *ss_scenery_before(SsWork *work, int frame, SsScenePlane plane, const SsHomography *pose,
                          const SsGrid *view)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsSolvedFrame solved = ss_source_solved(work, &footage, frame);
    g_autoptr(SsGrid) depth =
        ss_solved_frame_has_depth(solved) && ss_source_depth_trust(work, &footage, frame) > 0.5F
            ? depth_grid(work, ss_source_depth(work, &footage, frame))
            : NULL;
    if (!depth) {
        return NULL;
    }
    SsGrid *nearer = ss_view_of_grid(depth, SS_DEPTH_INVERSE, view, pose, &solved.camera.lens);
    g_autoptr(SsGrid) confidence =
        ss_view_of_grid(depth, SS_DEPTH_CONFIDENCE, view, pose, &solved.camera.lens);
    SS_EACH_CELL (nearer, x, y) {
        const SsPoint ray = ss_homography_apply(pose, ss_grid_position(view, x, y));
        const float own = plane.of_ray[0] * ray.x + plane.of_ray[1] * ray.y + plane.of_ray[2];
        *ss_grid_at(nearer, 0, x, y) =
            (float)(*ss_grid_at(confidence, 0, x, y) > LEAST_CONFIDENCE &&
                    *ss_grid_at(nearer, 0, x, y) > SS_SURELY_NEARER * own + FLATNESS * solved.nearest);
    }
    return nearer;
}
