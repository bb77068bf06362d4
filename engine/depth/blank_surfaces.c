#include "engine/depth/blank_surfaces.h"

#include "engine/base/grid.h"
#include "engine/base/least_squares.h"

/* Slopes of colour, in levels a pixel. */
#define BLANK_SLOPE 3.2F
#define EDGE_SLOPE (1.5F * BLANK_SLOPE)
/* In pixels: how far outside a surface its edges are looked for. */
#define RIM 5
#define SMALLEST_SHARE 0.004F
#define FEWEST_EDGES 40
#define TRIALS 80
/* Of inverse depth. */
#define TOLERANCE 0.03F
/* The rest of the edges belong to things in front of the surface, or behind it. */
#define LEAST_AGREEMENT 0.33F

typedef struct {
    float x, y, inverse_depth;
} Edge;

static SsGrid *slopes_of(const SsImage *picture)
{
    g_autoptr(SsImage) opponent = ss_picture_opponent(picture);
    g_autoptr(SsGrid) colours = ss_grid_from_image(opponent, ss_bounds_of_size(ss_image_size(picture)));
    ss_grid_blur(colours, 0.9F);
    SsGrid *slopes = ss_grid_like(colours, 1);
    const SsSize size = colours->size;
    SS_EACH_CELL (colours, x, y) {
        float energy = 0;
        SS_EACH_CHANNEL (c) {
            energy += ss_square(*ss_grid_at(colours, c, MIN(x + 1, size.width - 1), y) -
                                *ss_grid_at(colours, c, MAX(x - 1, 0), y)) +
                      ss_square(*ss_grid_at(colours, c, x, MIN(y + 1, size.height - 1)) -
                                *ss_grid_at(colours, c, x, MAX(y - 1, 0)));
        }
        *ss_grid_at(slopes, 0, x, y) = sqrtf(energy) / 2;
    }
    return slopes;
}

static bool lies_on(SsSlope plane, const Edge *edge)
{
    return fabsf(ss_slope_at(plane, (SsPoint){edge->x, edge->y}) - edge->inverse_depth) <
           TOLERANCE * edge->inverse_depth;
}

/* Through those of the edges that lie on `guess`, or all of them for NULL. */
static SsSlope fit_plane(const Edge *edges, guint count, const SsSlope *guess)
{
    g_autoptr(SsLeastSquares) problem = ss_least_squares_new(3, 3);
    for (const Edge *edge = edges; edge < edges + count; edge++) {
        ss_least_squares_add(problem, 0, (double[]){1, (double)edge->x, (double)edge->y}, 3,
                             (double)edge->inverse_depth, !guess || lies_on(*guess, edge));
    }
    double solution[3];
    ss_least_squares_solve(problem, solution);
    return (SsSlope){(float)solution[0], (float)solution[1], (float)solution[2]};
}

/* RANSAC. False if no plane has enough of the edges. */
static bool find_plane(const GArray *list, SsSlope *plane)
{
    const Edge *edges = (const Edge *)list->data;
    g_autoptr(GRand) random = g_rand_new_with_seed(list->len);
    guint most = 0;
    for (int trial = 0; trial < TRIALS && list->len >= FEWEST_EDGES; trial++) {
        Edge three[3];
        for (int i = 0; i < 3; i++) {
            three[i] = edges[g_rand_int_range(random, 0, (gint32)list->len)];
        }
        const SsSlope tried = fit_plane(three, 3, NULL);
        guint agreeing = 0;
        for (guint i = 0; i < list->len; i++) {
            agreeing += lies_on(tried, &edges[i]);
        }
        *plane = agreeing > most ? tried : *plane;
        most = MAX(most, agreeing);
    }
    *plane = fit_plane(edges, list->len, plane);
    return most > 0 && (float)most >= LEAST_AGREEMENT * (float)list->len;
}

typedef struct {
    int area;
    bool may_be_sky; /* whose edges are all other things' */
    GArray *edges;   /* Edge */
    SsSlope plane;
} Surface;

/* The surface that is so far off in one of eight directions, or 0. */
static int label_towards(const int *labels, SsSize size, int x, int y, int direction, int distance)
{
    static const int steps[8][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};
    return labels[CLAMP(y + distance * steps[direction][1], 0, size.height - 1) * size.width +
                  CLAMP(x + distance * steps[direction][0], 0, size.width - 1)];
}

static void gather_edges(const SsGrid *depth, const SsGrid *slopes, const int *labels, Surface *surfaces)
{
    SS_EACH_CELL (depth, x, y) {
        const Edge edge = {(float)x, (float)y, *ss_grid_at(depth, SS_DEPTH_INVERSE, x, y)};
        for (int direction = 0; direction < 8 && *ss_grid_at(slopes, 0, x, y) > EDGE_SLOPE; direction++) {
            GArray *edges = surfaces[label_towards(labels, depth->size, x, y, direction, RIM)].edges;
            if (edges && (edges->len == 0 || memcmp(&g_array_index(edges, Edge, edges->len - 1), &edge,
                                                    2 * sizeof(float)) != 0)) {
                g_array_append_val(edges, edge);
            }
        }
    }
}

/* A well-measured bulge is the surface's own shape. A reflection lies much farther off. */
static void flatten(SsGrid *depth, int x, int y, SsSlope plane)
{
    float *measured = ss_grid_at(depth, SS_DEPTH_INVERSE, x, y);
    const float flat = fmaxf(ss_slope_at(plane, (SsPoint){(float)x, (float)y}), 1 / SS_FAR);
    const float kept = ss_ease(*ss_grid_at(depth, SS_DEPTH_CONFIDENCE, x, y), 0.1F, 0.4F) *
                       (*measured > flat ? 1 - ss_ease(*measured / flat, 1.15F, 1.3F)
                                         : ss_ease(*measured / flat, 0.9F, 0.96F));
    *measured = ss_mix(flat, *measured, kept);
}

SsImage *ss_depth_with_flat_blanks(SsImage *depth, const SsImage *picture)
{
    g_autoptr(SsGrid) slopes = slopes_of(picture);
    g_autoptr(SsGrid) grid = ss_grid_from_image(depth, slopes->area);
    /* Kept a pixel away from any slope, so that surfaces do not leak into each other. */
    g_autoptr(SsGrid) inside = ss_grid_signed_distance(slopes, BLANK_SLOPE);
    const int cells = ss_grid_cells(grid);
    for (int i = 0; i < cells; i++) {
        inside->values[i] = -inside->values[i];
    }
    g_autofree int *labels = g_new(int, (size_t)cells);
    const int count =
        ss_filter_label_parts(inside->values, labels, grid->size.width, grid->size.height, 1.1F);
    g_autofree Surface *surfaces = g_new0(Surface, (size_t)count + 1);
    for (int i = 0; i < cells; i++) {
        surfaces[labels[i]].area++;
        surfaces[labels[i]].may_be_sky |= i < grid->size.width;
    }
    for (Surface *surface = surfaces + 1; surface <= surfaces + count; surface++) {
        surface->edges = (float)surface->area > SMALLEST_SHARE * (float)cells && !surface->may_be_sky
                             ? g_array_new(FALSE, FALSE, sizeof(Edge))
                             : NULL;
    }
    gather_edges(grid, slopes, labels, surfaces);
    for (Surface *surface = surfaces; surface <= surfaces + count; surface++) {
        g_autoptr(GArray) edges = surface->edges;
        surface->area = edges && find_plane(edges, &surface->plane) ? surface->area : 0;
    }
    SS_EACH_CELL (grid, x, y) {
        const Surface *surface = surfaces;
        for (int direction = 0; direction < 8 && surface->area == 0; direction++) {
            surface = &surfaces[label_towards(labels, grid->size, x, y, direction, 1)];
        }
        if (surface->area > 0) {
            flatten(grid, x, y, surface->plane);
        }
    }
    return ss_grid_to_image(grid, depth->device);
}
