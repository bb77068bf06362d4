#include "engine/effects/stabilize/mesh.h"

#include "engine/base/least_squares.h"
#include "engine/base/specks.h"
#include "engine/motion/align.h"

#define MESH_CELLS 900
#define MARGIN 0.2F
#define TERMS 6
#define FIT_ROUNDS 5
/* In cells of the samples, which are about 60 across. */
#define PARALLAX_SIGMA 4.5F
#define SAMPLES 2400
/* What a place among specks counts for. */
#define SPECK_WEIGHT 0.02F
#define EDGE_PIXELS 8
#define WARPED_CELLS 250000

static SsBounds area_of(SsSize picture)
{
    return ss_bounds_grown(ss_bounds_of_size(picture), MARGIN * (float)MAX(picture.width, picture.height));
}

SsGrid *ss_mesh_new(SsSize picture)
{
    return ss_grid_new(ss_bounds_cells(area_of(picture), MESH_CELLS, 1), 2, area_of(picture));
}

void ss_mesh_set(SsGrid *mesh, int x, int y, SsPoint destination)
{
    const SsPoint node = ss_grid_position(mesh, x, y);
    *ss_grid_at(mesh, 0, x, y) = destination.x - node.x;
    *ss_grid_at(mesh, 1, x, y) = destination.y - node.y;
}

void ss_mesh_scale(SsGrid *mesh, float factor)
{
    const SsBounds area = mesh->area;
    mesh->area = (SsBounds){area.left * factor, area.top * factor, area.right * factor, area.bottom * factor};
    for (int i = 0; i < 2 * ss_grid_cells(mesh); i++) {
        mesh->values[i] *= factor;
    }
}

SsPoint ss_point_zoomed(SsSize size, SsPoint point, float factor)
{
    return (SsPoint){ss_mix((float)size.width / 2, point.x, factor),
                     ss_mix((float)size.height / 2, point.y, factor)};
}

SsPoint ss_mesh_follow(const SsGrid *mesh, SsPoint from)
{
    return (SsPoint){from.x + ss_grid_sample(mesh, 0, from), from.y + ss_grid_sample(mesh, 1, from)};
}

SsPoint ss_mesh_follow_back(const SsGrid *mesh, SsPoint to)
{
    SsPoint from = to;
    for (int round = 0; round < 4; round++) {
        from = (SsPoint){to.x - ss_grid_sample(mesh, 0, from), to.y - ss_grid_sample(mesh, 1, from)};
    }
    return from;
}

static SsPoint carry(const SsViewPair *views, const SsGrid *depth, SsPoint from)
{
    SsSighting seen = {from.x, from.y};
    for (int round = 0; round < 2; round++) {
        seen = ss_view_pair_carry(views, from.x, from.y, ss_grid_sample(depth, 0, (SsPoint){seen.x, seen.y}));
    }
    return seen.in_front ? (SsPoint){seen.x, seen.y} : from;
}

SsGrid *ss_mesh_between_views(const SsViewPair *views, const SsGrid *depth)
{
    SsGrid *mesh = ss_mesh_new((SsSize){views->from.width, views->from.height});
    /* A lens model means little far outside its picture, so the mesh continues straight there. */
    const SsBounds known = ss_bounds_grown(depth->area, ss_bounds_width(depth->area) / 12);
    SS_EACH_CELL (mesh, x, y) {
        const SsPoint node = ss_grid_position(mesh, x, y);
        const SsPoint edge = {ss_clamp(node.x, known.left, known.right),
                              ss_clamp(node.y, known.top, known.bottom)};
        const SsPoint near = carry(views, depth, edge);
        const SsPoint inner = carry(views, depth, (SsPoint){2 * edge.x - node.x, 2 * edge.y - node.y});
        ss_mesh_set(mesh, x, y, (SsPoint){2 * near.x - inner.x, 2 * near.y - inner.y});
    }
    return mesh;
}

/* Quadratic in the position: enough for a plane, and for a shutter that rolls down the rows. */
typedef struct {
    SsSize picture;
    double factors[2][TERMS];
} Trend;

static void terms_at(SsSize picture, SsPoint position, double terms[TERMS])
{
    const double x = (double)position.x / picture.width - 0.5;
    const double y = (double)position.y / picture.height - 0.5;
    memcpy(terms, (double[]){1, x, y, x * x, x * y, y * y}, sizeof(double) * TERMS);
}

static float trend_at(const Trend *trend, int axis, SsPoint position)
{
    double terms[TERMS];
    terms_at(trend->picture, position, terms);
    double sum = 0;
    for (int i = 0; i < TERMS; i++) {
        sum += terms[i] * trend->factors[axis][i];
    }
    return (float)sum;
}

static void fit_trend(Trend *trend, const SsGrid *flow, const SsGrid *weights)
{
    for (int axis = 0; axis < 2; axis++) {
        g_autoptr(SsLeastSquares) problem = ss_least_squares_new(TERMS, TERMS);
        for (int i = 1; i < TERMS; i++) {
            ss_least_squares_add(problem, i, (double[]){1}, 1, 0, 0.01);
        }
        SS_EACH_CELL (flow, x, y) {
            double terms[TERMS];
            terms_at(trend->picture, ss_grid_position(flow, x, y), terms);
            ss_least_squares_add(problem, 0, terms, TERMS, (double)*ss_grid_at(flow, axis, x, y),
                                 (double)*ss_grid_at(weights, 0, x, y));
        }
        ss_least_squares_solve(problem, trend->factors[axis]);
    }
}

static SsGrid *solidity(SsWork *work, const SsSource *frames, int frame, const SsGrid *samples)
{
    SsGrid *solid = ss_grid_like(samples, 1);
    g_autoptr(SsImage) picture = ss_source_picture(work, frames, frame);
    g_autoptr(SsImage) plane = picture ? ss_picture_brightness(picture) : NULL;
    g_autofree float *brightness = plane ? ss_image_read(plane) : NULL;
    g_autoptr(SsGrid) speckled = brightness ? ss_specks_in(brightness, frames->size) : NULL;
    SS_EACH_CELL (solid, x, y) {
        *ss_grid_at(solid, 0, x, y) =
            speckled && ss_grid_sample(speckled, 0, ss_grid_position(solid, x, y)) < 0.25F ? 1 : SPECK_WEIGHT;
    }
    return solid;
}

static float usual_miss(const SsGrid *misses, const SsGrid *solid)
{
    g_autoptr(SsGrid) sorted = ss_grid_copy(misses);
    const int cells = ss_grid_cells(misses);
    int count = 0;
    for (int i = 0; i < cells; i++) {
        if (solid->values[i] >= 1) {
            sorted->values[count++] = misses->values[i];
        }
    }
    return ss_percentile(sorted->values, (size_t)(count > cells / 50 ? count : cells), 0.4);
}

/* Samples that miss by much more than most do are on movers. What leaves the picture has no flow at all. */
static SsGrid *weigh(const SsGrid *misses, const SsGrid *predicted, const SsGrid *solid, SsSize picture)
{
    SsGrid *weights = ss_grid_like(misses, 1);
    const int cells = ss_grid_cells(misses);
    for (int i = 0; i < cells; i++) {
        weights->values[i] = hypotf(misses->values[i], misses->values[cells + i]);
    }
    const float tolerance = 0.1F + 4 * usual_miss(weights, solid);
    const SsBounds inner = ss_bounds_grown(ss_bounds_of_size(picture), -EDGE_PIXELS);
    SS_EACH_CELL (weights, x, y) {
        const SsPoint from = ss_grid_position(weights, x, y);
        const bool is_matched =
            ss_bounds_hold(inner, from) && ss_bounds_hold(inner, ss_mesh_follow(predicted, from));
        float *weight = ss_grid_at(weights, 0, x, y);
        *weight = (is_matched ? *ss_grid_at(solid, 0, x, y) : 1e-3F) *
                  ss_square(1 / (1 + ss_square(*weight / tolerance)));
    }
    return weights;
}

/* How far the flow is from what the cameras predict. */
static SsGrid *sample_flow(const SsAligner *aligner, const SsGrid *predicted)
{
    g_autofree float *nodes = ss_image_read(aligner->nodes);
    const SsBounds picture = ss_bounds_of_size(aligner->frames->size);
    SsGrid *flow = ss_grid_new(ss_bounds_cells(picture, SAMPLES, 1), 2, picture);
    SS_EACH_CELL (flow, x, y) {
        SsPoint to = ss_grid_position(flow, x, y);
        const SsPoint expected = ss_mesh_follow(predicted, to);
        ss_flow_follow(ss_flow_on_host(aligner, nodes), &to.x, &to.y);
        *ss_grid_at(flow, 0, x, y) = to.x - expected.x;
        *ss_grid_at(flow, 1, x, y) = to.y - expected.y;
    }
    return flow;
}

static SsGrid *predict_motion(SsWork *work, const SsSource *frames, int frame)
{
    const SsSize size = frames->size;
    const SsViewPair views = ss_source_views(work, frames, size, frame, frame + 1);
    const SsSolvedFrame solved = ss_source_solved(work, frames, frame);
    g_autoptr(SsGrid) depth = ss_grid_new((SsSize){1, 1}, 1, ss_bounds_of_size(size));
    depth->values[0] = (solved.nearest + solved.farthest) / 2;
    return ss_mesh_between_views(&views, depth);
}

static SsRecord *make_scene_motion(SsWork *work, SsRequest request)
{
    const SsSource *frames = request.source;
    const int frame = request.frame;
    g_auto(SsAligner) aligner = ss_aligner_start(frames, frame, 1);
    if (!ss_aligner_step(work, &aligner, (SsWindow){frame, frame + 1})) {
        return NULL;
    }
    g_autoptr(SsGrid) mesh = predict_motion(work, frames, frame);
    g_autoptr(SsGrid) flow = sample_flow(&aligner, mesh);
    g_autoptr(SsGrid) misses = ss_grid_copy(flow);
    g_autoptr(SsGrid) solid = solidity(work, frames, frame, flow);
    g_autoptr(SsGrid) weights = weigh(misses, mesh, solid, frames->size);
    Trend trend = {frames->size};
    for (int round = 0; round < FIT_ROUNDS; round++) {
        fit_trend(&trend, flow, weights);
        for (int axis = 0; axis < 2; axis++) {
            SS_EACH_CELL (flow, x, y) {
                *ss_grid_at(misses, axis, x, y) =
                    *ss_grid_at(flow, axis, x, y) - trend_at(&trend, axis, ss_grid_position(flow, x, y));
            }
        }
        ss_grid_replace(&weights, weigh(misses, mesh, solid, frames->size));
    }
    g_autoptr(SsGrid) parallax = ss_grid_weighted_mean(misses, weights, PARALLAX_SIGMA);
    for (int axis = 0; axis < 2; axis++) {
        SS_EACH_CELL (mesh, x, y) {
            const SsPoint node = ss_grid_position(mesh, x, y);
            *ss_grid_at(mesh, axis, x, y) +=
                trend_at(&trend, axis, node) + ss_grid_sample(parallax, axis, node);
        }
    }
    return ss_record_of_grid(g_steal_pointer(&mesh));
}

SsGrid *ss_mesh_of_scene_motion(SsWork *work, const SsSource *frames, int frame)
{
    return ss_grid_from_record(
        ss_cached(work, make_scene_motion, (SsRequest){frames, frame, .keeping = SS_KEEP_ON_DISK}));
}

SsImage *ss_mesh_warp_floats(const SsGrid *mesh, SsImage *floats, SsSize picture)
{
    g_autoptr(SsImage) small = ss_floats_resized(floats, ss_size_within(ss_image_size(floats), WARPED_CELLS));
    g_autoptr(SsGrid) before = ss_grid_from_image(small, ss_bounds_of_size(picture));
    g_autoptr(SsGrid) after = ss_grid_like(before, before->layers);
    SS_EACH_CELL (after, x, y) {
        const SsPoint there = ss_mesh_follow(mesh, ss_grid_position(after, x, y));
        for (int layer = 0; layer < after->layers; layer++) {
            *ss_grid_at(after, layer, x, y) = ss_grid_sample(before, layer, there);
        }
    }
    return ss_grid_to_image(after, floats->device);
}
