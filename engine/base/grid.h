/*
 * A grid is a small image of floats in the host's memory, which knows what rectangle of the picture it
 * covers. It serves the steps that decide things and so do not suit a kernel, such as outlining a subject.
 * Grids of different sizes and places meet through picture positions. Free a grid with g_free.
 */
#pragma once

#include "engine/base/grid_filters.h"
#include "engine/base/point.h"
#include "engine/base/record.h"

typedef struct {
    SsSize size;
    int layers;
    SsBounds area;
    float values[]; /* layer after layer, unpadded */
} SsGrid;

G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsGrid, g_free)

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are declared here. */
#define SS_EACH_CELL(grid, x, y) \
    for (int y = 0; y < (grid)->size.height; y++) \
        for (int x = 0; x < (grid)->size.width; x++)
/* NOLINTEND(bugprone-macro-parentheses) */

SsBounds ss_bounds_of_size(SsSize size);
SsBounds ss_bounds_grown(SsBounds bounds, float margin);
SsBounds ss_bounds_united(SsBounds a, SsBounds b);
SsBounds ss_bounds_within(SsBounds bounds, SsBounds limit);
bool ss_bounds_are_empty(SsBounds bounds);
bool ss_bounds_hold(SsBounds bounds, SsPoint point);
/* The side of a square of the same area. */
float ss_bounds_side(SsBounds bounds);
/* About this many square cells over the bounds, but none smaller than `least_cell`. */
SsSize ss_bounds_cells(SsBounds bounds, int cells, float least_cell);

/* All zero. */
SsGrid *ss_grid_new(SsSize size, int layers, SsBounds area);
SsGrid *ss_grid_like(const SsGrid *grid, int layers);
SsGrid *ss_grid_copy(const SsGrid *grid);
/* `area` is what the image's whole picture covers. */
SsGrid *ss_grid_from_image(const SsImage *floats, SsBounds area);
SsImage *ss_grid_to_image(const SsGrid *grid, SsDevice *device);
/* Both drop what they are given, and give NULL for NULL. */
SsRecord *ss_record_of_grid(SsGrid *grid);
SsGrid *ss_grid_from_record(SsRecord *record);
/* Frees `*slot` and takes over `grid`. */
void ss_grid_replace(SsGrid **slot, SsGrid *grid);

static inline int ss_grid_cells(const SsGrid *grid)
{
    return grid->size.width * grid->size.height;
}

static inline float *ss_grid_at(const SsGrid *grid, int layer, int x, int y)
{
    return (float *)grid->values + ((ptrdiff_t)layer * grid->size.height + y) * grid->size.width + x;
}

static inline float *ss_grid_layer(const SsGrid *grid, int layer)
{
    return ss_grid_at(grid, layer, 0, 0);
}

/* A cell's width, in the picture. */
static inline float ss_grid_step(const SsGrid *grid)
{
    return ss_bounds_width(grid->area) / (float)grid->size.width;
}

/* Of a cell's centre, in the picture. */
static inline SsPoint ss_grid_position(const SsGrid *grid, int x, int y)
{
    return (SsPoint){grid->area.left + ((float)x + 0.5F) * ss_grid_step(grid),
                     grid->area.top +
                         ((float)y + 0.5F) * ss_bounds_height(grid->area) / (float)grid->size.height};
}

/* Bilinear. Past the grid, its edge repeats. */
float ss_grid_sample(const SsGrid *grid, int layer, SsPoint position);
/* The first layer, or `outside` past the grid. */
float ss_grid_sample_or(const SsGrid *grid, SsPoint position, float outside);
/* A layer, on the cells of another grid. */
SsGrid *ss_grid_resampled(const SsGrid *grid, int layer, const SsGrid *like, float outside);

SsGrid *ss_grid_halved(const SsGrid *grid);
/* In place, on every layer. `sigma` is in cells. */
void ss_grid_blur(SsGrid *grid, float sigma);
/* The local mean of each layer, counting cells by their weight, and spread smoothly to where none has any. */
SsGrid *ss_grid_weighted_mean(const SsGrid *grid, const SsGrid *weights, float sigma);

/* A value that changes evenly over the picture. */
typedef struct {
    float at_origin, across, down;
} SsSlope;

static inline float ss_slope_at(SsSlope slope, SsPoint position)
{
    return slope.at_origin + slope.across * position.x + slope.down * position.y;
}

/* The slope that fits a layer best. Cells that miss it by more than `tolerance` hardly count. */
SsSlope ss_grid_fit_slope(const SsGrid *grid, int layer, const SsGrid *weights, float tolerance);

/* The rest look at the cells of the first layer that are above `level`. */

/* Empty if there are none. */
SsBounds ss_grid_bounds_above(const SsGrid *grid, float level);
/* In square pixels of the picture. */
float ss_grid_area_above(const SsGrid *grid, float level);
/* Each cell's distance from their edge, in cells: positive among them and negative elsewhere. */
SsGrid *ss_grid_signed_distance(const SsGrid *grid, float level);
/* The position that lies farthest inside them. `depth`, which may be NULL, gets how far, in pixels. */
SsPoint ss_grid_deepest_point(const SsGrid *grid, float level, float *depth);
/* Intersection over union, for grids with the same cells. */
float ss_grid_overlap(const SsGrid *a, const SsGrid *b, float level);

/* Round all of a mask that is above 0, in its pixels; empty if none is. */
SsBounds ss_mask_bounds(SsImage *mask);
/* At another size, and holding little more than that. */
SsImage *ss_mask_trimmed(SsImage *mask, SsSize size);
