#include "engine/preview/floor.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"

/* Of the picture's height: the floor is fitted below this. */
#define LOWER_PART 0.7F
/* The cosine of the most that it may lean against the camera. Anything steeper is a wall. */
#define STEEPEST 0.6F

static SsVector unit(SsVector vector)
{
    return ss_vector_scaled(vector,
                            1 / sqrtf(vector.x * vector.x + vector.y * vector.y + vector.z * vector.z));
}

static SsRecord *make_floor(SsWork *work, SsRequest request)
{
    const SsSolvedFrame solved = ss_source_solved(work, request.source, request.frame);
    g_autoptr(SsImage) map =
        ss_solved_frame_has_depth(solved) ? ss_source_depth(work, request.source, request.frame) : NULL;
    SsFloor floor = {0};
    if (!map) {
        return SS_RECORD_OF(floor);
    }
    const SsBounds picture = ss_work_picture_bounds(work);
    g_autoptr(SsGrid) whole = ss_grid_from_image(map, picture);
    g_autoptr(SsGrid) weights = ss_grid_new(
        (SsSize){48, 12}, 1, (SsBounds){0, LOWER_PART * picture.bottom, picture.right, picture.bottom});
    g_autoptr(SsGrid) depth = ss_grid_resampled(whole, SS_DEPTH_INVERSE, weights, 0);
    for (int i = 0; i < ss_grid_cells(weights); i++) {
        weights->values[i] = 1;
    }
    /* A plane's inverse depth is its normal, over its distance, times the ray. */
    const SsSlope slope = ss_grid_fit_slope(depth, 0, weights, 0.03F * solved.nearest);
    const SsLens *lens = &solved.camera.lens;
    SsVector plane = {slope.across * lens->focal_x, slope.down * lens->focal_y,
                      ss_slope_at(slope, (SsPoint){lens->centre_x, lens->centre_y})};
    if (!(unit(plane).y > STEEPEST)) {
        plane = (SsVector){0, fmaxf(solved.nearest, 1 / SS_FAR) * lens->focal_y / (picture.bottom / 2), 0};
    }
    const SsVector down = unit(plane);
    const SsVector across = unit((SsVector){down.y, -down.x, 0});
    const SsVector forward = {across.y * down.z, -across.x * down.z, across.x * down.y - across.y * down.x};
    floor =
        (SsFloor){ss_vector_moved(ss_rotate(solved.camera.rotation, ss_vector_scaled(down, down.y / plane.y)),
                                  solved.camera.position, 1),
                  ss_rotate(solved.camera.rotation, across), ss_rotate(solved.camera.rotation, forward)};
    return SS_RECORD_OF(floor);
}

SsFloor ss_floor_of(SsWork *work, int frame)
{
    const SsSource footage = ss_source_of_footage(work->scene);
    const SsWindow shot = ss_source_shot(work, &footage, frame);
    SsFloor floor = {0};
    SS_RECORD_TAKE(ss_cached(work, make_floor, (SsRequest){&footage, (shot.first + shot.last) / 2}), floor);
    return floor;
}
