#include "engine/effects/stabilize/warp.h"

#include "engine/effects/stabilize/mesh.h"
#include "engine/effects/stabilize/path.h"

#define DEPTH_CELLS 600
/* In those cells. Sharper depth would bend lines and people where it changes. */
#define DEPTH_SIGMA 2.5F
#define LONGEST_SIGMA 8.0F
/* As a share of the picture's width. */
#define FARTHEST_CORRECTION 0.06F

static SsRecord *make_smooth_depth(SsWork *work, SsRequest request)
{
    const SsSource *frames = request.source;
    const int frame = request.frame;
    const SsSolvedFrame solved = ss_source_solved(work, frames, frame);
    const float trust = ss_source_depth_trust(work, frames, frame);
    g_autoptr(SsImage) depth = ss_source_depth(work, trust > 0 ? request.user : frames, frame);
    if (!depth) {
        return NULL;
    }
    const SsBounds picture = ss_bounds_of_size(frames->size);
    ss_image_replace(&depth, ss_floats_resized(depth, ss_bounds_cells(picture, DEPTH_CELLS, 1)));
    g_autoptr(SsGrid) grid = ss_grid_from_image(depth, picture);
    for (int i = 0; i < ss_grid_cells(grid); i++) {
        grid->values[i] =
            ss_mix((solved.nearest + solved.farthest) / 2, fminf(grid->values[i], solved.nearest), trust);
    }
    ss_grid_blur(grid, DEPTH_SIGMA);
    return ss_record_of_grid(g_steal_pointer(&grid));
}

/* From the planned camera's picture into the filmed one. */
static SsRecord *make_reprojection(SsWork *work, SsRequest request)
{
    const SsSteadying *steadying = request.user;
    const int frame = request.frame;
    const SsCamera filmed = ss_source_camera(work, steadying->frames, frame);
    const SsCamera planned = ss_steady_camera(work, steadying, frame);
    const SsViewPair views = ss_view_pair_between(&planned, &filmed);
    g_autoptr(SsGrid) depth = ss_grid_from_record(ss_cached(
        work, make_smooth_depth,
        (SsRequest){steadying->frames, frame, .user = steadying->with_depth, .keeping = SS_KEEP_ON_DISK}));
    return depth ? ss_record_of_grid(ss_mesh_between_views(&views, depth)) : NULL;
}

static SsGrid *mesh_of(SsWork *work, const SsSteadying *steadying, SsMaker make, int frame)
{
    return ss_grid_from_record(ss_cached(work, make, ss_steadying_request(steadying, frame)));
}

/* How the scene moves to the next frame, as the planned cameras see it. */
static SsRecord *make_motion_left(SsWork *work, SsRequest request)
{
    const SsSteadying *steadying = request.user;
    const int frame = request.frame;
    g_autoptr(SsGrid) motion = ss_mesh_of_scene_motion(work, steadying->frames, frame);
    g_autoptr(SsGrid) here = mesh_of(work, steadying, make_reprojection, frame);
    g_autoptr(SsGrid) next = mesh_of(work, steadying, make_reprojection, frame + 1);
    if (!motion || !here || !next) {
        return NULL;
    }
    g_autoptr(SsGrid) left = ss_grid_like(motion, 2);
    SS_EACH_CELL (left, x, y) {
        const SsPoint filmed = ss_mesh_follow(here, ss_grid_position(left, x, y));
        ss_mesh_set(left, x, y, ss_mesh_follow_back(next, ss_mesh_follow(motion, filmed)));
    }
    return ss_record_of_grid(g_steal_pointer(&left));
}

/* The weights that give a line fitted to the window its value at `frame`. A mean would lag at a shot's ends.
 */
static float *line_fit_weights(SsWindow window, int frame, float sigma, int radius)
{
    const int count = window.last - window.first + 1;
    float *weights = g_new0(float, (size_t)count);
    float moments[3] = {0};
    for (int i = 0; i < count; i++) {
        const float away = (float)(window.first + i - frame);
        weights[i] = expf(-ss_square(away / sigma) / 2) - expf(-ss_square((float)(radius + 1) / sigma) / 2);
        moments[0] += weights[i];
        moments[1] += weights[i] * away;
        moments[2] += weights[i] * away * away;
    }
    moments[2] += 1e-6F;
    for (int i = 0; i < count; i++) {
        weights[i] *= (moments[2] - moments[1] * (float)(window.first + i - frame)) /
                      (moments[0] * moments[2] - ss_square(moments[1]));
    }
    return weights;
}

/* From where each node is to where its smoothed track would be. */
static SsGrid *find_correction(SsWork *work, const SsSteadying *steadying, int frame)
{
    const float sigma = ss_clamp(steadying->calm_frames * 0.7F, 0.3F,
                                 steadying->mode == SS_STEADY_SUBJECT ? 2 : LONGEST_SIGMA);
    const int radius = (int)ceilf(2.5F * sigma);
    const SsWindow window = ss_source_window(work, steadying->frames, frame, radius, radius);
    g_autofree float *weights = line_fit_weights(window, frame, sigma, radius);
    g_autoptr(SsGrid) correction = ss_mesh_new(steadying->frames->size);
    const int values = 2 * ss_grid_cells(correction);
    float behind = 0;
    for (int step = window.first; step < window.last; step++) {
        g_autoptr(SsGrid) motion = mesh_of(work, steadying, make_motion_left, step);
        if (!motion) {
            return NULL;
        }
        behind += weights[step - window.first];
        for (int i = 0; i < values; i++) {
            correction->values[i] += motion->values[i] * (step < frame ? -behind : 1 - behind);
        }
    }
    float energy = 1e-9F;
    for (int i = 0; i < values; i++) {
        energy += ss_square(correction->values[i]);
    }
    const float size =
        sqrtf(2 * energy / (float)values) / (FARTHEST_CORRECTION * (float)steadying->frames->size.width);
    for (int i = 0; i < values; i++) {
        correction->values[i] /= powf(1 + powf(size, 4), 0.25F);
    }
    return g_steal_pointer(&correction);
}

SsGrid *ss_steady_warp(SsWork *work, const SsSteadying *steadying, int frame)
{
    g_autoptr(SsGrid) correction = find_correction(work, steadying, frame);
    g_autoptr(SsGrid) reprojection = correction ? mesh_of(work, steadying, make_reprojection, frame) : NULL;
    if (!reprojection) {
        return NULL;
    }
    const SsSize size = steadying->frames->size;
    SsGrid *warp = ss_grid_like(correction, 2);
    SS_EACH_CELL (warp, x, y) {
        const SsPoint node = ss_grid_position(warp, x, y);
        const SsPoint zoomed = ss_point_zoomed(size, node, 1 / steadying->zoom);
        ss_mesh_set(warp, x, y, ss_mesh_follow(reprojection, ss_mesh_follow_back(correction, zoomed)));
    }
    return warp;
}
