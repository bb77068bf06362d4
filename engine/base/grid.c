#include "engine/base/grid.h"

#include "kernels/cpu/cpu.h"

/* Where a local mean has less weight than this, the surroundings show through. */
#define ENOUGH_WEIGHT 0.03F
#define SPARE_BYTES ((size_t)8 << 20)

SsBounds ss_bounds_of_size(SsSize size)
{
    return (SsBounds){0, 0, (float)size.width, (float)size.height};
}

SsBounds ss_bounds_grown(SsBounds bounds, float margin)
{
    return (SsBounds){bounds.left - margin, bounds.top - margin, bounds.right + margin,
                      bounds.bottom + margin};
}

bool ss_bounds_are_empty(SsBounds bounds)
{
    return !(bounds.right > bounds.left && bounds.bottom > bounds.top);
}

bool ss_bounds_hold(SsBounds bounds, SsPoint point)
{
    return point.x >= bounds.left && point.x <= bounds.right && point.y >= bounds.top &&
           point.y <= bounds.bottom;
}

SsBounds ss_bounds_united(SsBounds a, SsBounds b)
{
    if (ss_bounds_are_empty(a) || ss_bounds_are_empty(b)) {
        return ss_bounds_are_empty(a) ? b : a;
    }
    return (SsBounds){fminf(a.left, b.left), fminf(a.top, b.top), fmaxf(a.right, b.right),
                      fmaxf(a.bottom, b.bottom)};
}

SsBounds ss_bounds_within(SsBounds bounds, SsBounds limit)
{
    return (SsBounds){fmaxf(bounds.left, limit.left), fmaxf(bounds.top, limit.top),
                      fminf(bounds.right, limit.right), fminf(bounds.bottom, limit.bottom)};
}

float ss_bounds_side(SsBounds bounds)
{
    return ss_bounds_are_empty(bounds) ? 0 : sqrtf(ss_bounds_width(bounds) * ss_bounds_height(bounds));
}

SsSize ss_bounds_cells(SsBounds bounds, int cells, float least_cell)
{
    const float cell = fmaxf(ss_bounds_side(bounds) / sqrtf((float)cells), fmaxf(least_cell, 0.01F));
    return (SsSize){(int)ss_clamp(ss_bounds_width(bounds) / cell + 0.5F, 1, (float)cells),
                    (int)ss_clamp(ss_bounds_height(bounds) / cell + 0.5F, 1, (float)cells)};
}

static size_t bytes_of(SsSize size, int layers)
{
    return sizeof(SsGrid) + sizeof(float) * (size_t)size.width * (size_t)size.height * (size_t)layers;
}

SsGrid *ss_grid_new(SsSize size, int layers, SsBounds area)
{
    SsGrid *grid = g_malloc0(bytes_of(size, layers));
    *grid = (SsGrid){size, layers, area};
    return grid;
}

SsGrid *ss_grid_like(const SsGrid *grid, int layers)
{
    return ss_grid_new(grid->size, layers, grid->area);
}

SsGrid *ss_grid_copy(const SsGrid *grid)
{
    return g_memdup2(grid, bytes_of(grid->size, grid->layers));
}

SsGrid *ss_grid_from_image(const SsImage *floats, SsBounds area)
{
    const SsPlane plane = floats->plane;
    const SsBounds held = ss_bounds_of_area(plane.area);
    const SsBounds part = {ss_mix(area.left, area.right, held.left / (float)plane.width),
                           ss_mix(area.top, area.bottom, held.top / (float)plane.height),
                           ss_mix(area.left, area.right, held.right / (float)plane.width),
                           ss_mix(area.top, area.bottom, held.bottom / (float)plane.height)};
    const bool is_whole = ss_area_covers(plane.area, ss_area_of(ss_image_size(floats)));
    SsGrid *grid = ss_grid_new((SsSize){ss_area_width(plane.area), ss_area_height(plane.area)}, plane.layers,
                               is_whole ? area : part);
    for (int layer = 0; layer < grid->layers; layer++) {
        ss_image_download(floats, layer, ss_grid_layer(grid, layer),
                          grid->size.width * (ptrdiff_t)sizeof(float));
    }
    return grid;
}

SsImage *ss_grid_to_image(const SsGrid *grid, SsDevice *device)
{
    SsImage *floats = ss_floats_new(device, grid->size, grid->layers);
    ss_image_write(floats, grid->values);
    return floats;
}

SsRecord *ss_record_of_grid(SsGrid *grid)
{
    g_autoptr(SsGrid) taken = grid;
    return taken ? ss_record_new(taken, bytes_of(taken->size, taken->layers)) : NULL;
}

SsGrid *ss_grid_from_record(SsRecord *record)
{
    g_autoptr(SsRecord) taken = record;
    return taken ? g_memdup2(taken->data, taken->size) : NULL;
}

void ss_grid_replace(SsGrid **slot, SsGrid *grid)
{
    g_free(*slot);
    *slot = grid;
}

float ss_grid_sample(const SsGrid *grid, int layer, SsPoint position)
{
    const float width = (float)grid->size.width;
    const float height = (float)grid->size.height;
    const float x =
        ss_clamp((position.x - grid->area.left) * width / ss_bounds_width(grid->area) - 0.5F, 0, width - 1);
    const float y =
        ss_clamp((position.y - grid->area.top) * height / ss_bounds_height(grid->area) - 0.5F, 0, height - 1);
    const int left = (int)x;
    const int top = (int)y;
    const float *first = ss_grid_at(grid, layer, left, top);
    const int right = left + 1 < grid->size.width ? 1 : 0;
    const int down = top + 1 < grid->size.height ? grid->size.width : 0;
    return ss_bilinear(first[0], first[right], first[down], first[down + right], x - (float)left,
                       y - (float)top);
}

float ss_grid_sample_or(const SsGrid *grid, SsPoint position, float outside)
{
    return ss_bounds_hold(grid->area, position) ? ss_grid_sample(grid, 0, position) : outside;
}

SsGrid *ss_grid_resampled(const SsGrid *grid, int layer, const SsGrid *like, float outside)
{
    SsGrid *result = ss_grid_like(like, 1);
    SS_EACH_CELL (result, x, y) {
        const SsPoint position = ss_grid_position(result, x, y);
        *ss_grid_at(result, 0, x, y) =
            ss_bounds_hold(grid->area, position) ? ss_grid_sample(grid, layer, position) : outside;
    }
    return result;
}

/* Grids go through the same kernels as images do, on the CPU wherever the scene's device is. */
static SsImage *on_cpu(const SsGrid *grid)
{
    static SsDevice *cpu;
    if (g_once_init_enter(&cpu)) {
        g_once_init_leave(&cpu, ss_cpu_device_new(ss_cpu_best_instruction_set()));
        ss_device_set_limits(cpu, (SsDeviceLimits){SPARE_BYTES});
    }
    return ss_grid_to_image(grid, cpu);
}

void ss_grid_blur(SsGrid *grid, float sigma)
{
    g_autoptr(SsImage) floats = on_cpu(grid);
    ss_image_replace(&floats, ss_floats_blurred(floats, sigma));
    g_autofree float *values = ss_image_read(floats);
    memcpy(grid->values, values, bytes_of(grid->size, grid->layers) - sizeof *grid);
}

SsGrid *ss_grid_weighted_mean(const SsGrid *grid, const SsGrid *weights, float sigma)
{
    g_autoptr(SsGrid) weighted = ss_grid_like(grid, grid->layers + 1);
    for (int layer = 0; layer <= grid->layers; layer++) {
        for (int i = 0; i < ss_grid_cells(grid); i++) {
            ss_grid_layer(weighted, layer)[i] = weights->values[i] / ENOUGH_WEIGHT *
                                                (layer < grid->layers ? ss_grid_layer(grid, layer)[i] : 1);
        }
    }
    g_autoptr(SsImage) floats = on_cpu(weighted);
    ss_image_replace(&floats, ss_floats_blurred(floats, sigma));
    ss_image_replace(&floats, ss_floats_without_holes(floats));
    return ss_grid_from_image(floats, grid->area);
}

SsGrid *ss_grid_halved(const SsGrid *grid)
{
    g_autoptr(SsImage) floats = on_cpu(grid);
    ss_image_replace(&floats, ss_floats_halved(floats, 0));
    return ss_grid_from_image(floats, grid->area);
}

static SsSlope refit_slope(const SsGrid *grid, int layer, const SsGrid *weights, SsSlope before,
                           float tolerance)
{
    /* Weighted products of 1, x, y and the value. */
    double sums[4][4] = {{1e-12}};
    SS_EACH_CELL (grid, x, y) {
        const SsPoint here = ss_grid_position(grid, x, y);
        const float value = *ss_grid_at(grid, layer, x, y);
        const double weight = (double)(*ss_grid_at(weights, 0, x, y) /
                                       (1 + ss_square((value - ss_slope_at(before, here)) / tolerance)));
        const double terms[4] = {1, (double)here.x, (double)here.y, (double)value};
        for (int i = 0; i < 12 && weight > 0; i++) {
            sums[i / 4][i % 4] += weight * terms[i / 4] * terms[i % 4];
        }
    }
    const double mean[4] = {1, sums[0][1] / sums[0][0], sums[0][2] / sums[0][0], sums[0][3] / sums[0][0]};
    const double xx = sums[1][1] / sums[0][0] - mean[1] * mean[1] + 1;
    const double yy = sums[2][2] / sums[0][0] - mean[2] * mean[2] + 1;
    const double xy = sums[1][2] / sums[0][0] - mean[1] * mean[2];
    const double xv = sums[1][3] / sums[0][0] - mean[1] * mean[3];
    const double yv = sums[2][3] / sums[0][0] - mean[2] * mean[3];
    const double across = (xv * yy - yv * xy) / (xx * yy - xy * xy);
    const double down = (yv * xx - xv * xy) / (xx * yy - xy * xy);
    return (SsSlope){(float)(mean[3] - across * mean[1] - down * mean[2]), (float)across, (float)down};
}

SsSlope ss_grid_fit_slope(const SsGrid *grid, int layer, const SsGrid *weights, float tolerance)
{
    static const float loosening[] = {1e6F, 6, 2, 1, 1};
    SsSlope slope = {0};
    for (size_t pass = 0; pass < G_N_ELEMENTS(loosening); pass++) {
        slope = refit_slope(grid, layer, weights, slope, tolerance * loosening[pass]);
    }
    return slope;
}

SsBounds ss_grid_bounds_above(const SsGrid *grid, float level)
{
    int low[2] = {G_MAXINT, G_MAXINT};
    int high[2] = {-1, -1};
    SS_EACH_CELL (grid, x, y) {
        if (*ss_grid_at(grid, 0, x, y) > level) {
            low[0] = MIN(low[0], x);
            low[1] = MIN(low[1], y);
            high[0] = MAX(high[0], x);
            high[1] = y;
        }
    }
    if (high[0] < 0) {
        return (SsBounds){0};
    }
    const SsPoint first = ss_grid_position(grid, low[0], low[1]);
    const SsPoint last = ss_grid_position(grid, high[0], high[1]);
    return ss_bounds_grown((SsBounds){first.x, first.y, last.x, last.y}, ss_grid_step(grid) / 2);
}

float ss_grid_area_above(const SsGrid *grid, float level)
{
    int count = 0;
    for (int i = 0; i < ss_grid_cells(grid); i++) {
        count += grid->values[i] > level;
    }
    return ss_square(ss_bounds_side(grid->area)) * (float)count / (float)ss_grid_cells(grid);
}

SsGrid *ss_grid_signed_distance(const SsGrid *grid, float level)
{
    SsGrid *distance = ss_grid_like(grid, 1);
    ss_filter_signed_distance(grid->values, distance->values, grid->size.width, grid->size.height, level);
    return distance;
}

float ss_grid_overlap(const SsGrid *a, const SsGrid *b, float level)
{
    int both = 0;
    int either = 0;
    for (int i = 0; i < ss_grid_cells(a); i++) {
        both += a->values[i] > level && b->values[i] > level;
        either += a->values[i] > level || b->values[i] > level;
    }
    return either ? (float)both / (float)either : 1;
}

SsPoint ss_grid_deepest_point(const SsGrid *grid, float level, float *depth)
{
    g_autoptr(SsGrid) inside = ss_grid_signed_distance(grid, level);
    SsPoint point = ss_grid_position(grid, 0, 0);
    float deepest = 0;
    SS_EACH_CELL (inside, x, y) {
        point = *ss_grid_at(inside, 0, x, y) > deepest ? ss_grid_position(inside, x, y) : point;
        deepest = fmaxf(*ss_grid_at(inside, 0, x, y), deepest);
    }
    if (depth) {
        *depth = deepest * ss_grid_step(grid);
    }
    return point;
}

SsBounds ss_mask_bounds(SsImage *mask)
{
    const int most_cells = 8000;
    g_autoptr(SsImage) small = ss_image_ref(mask);

    int cell = 1;
    for (; ss_area_width(small->plane.area) * ss_area_height(small->plane.area) > most_cells; cell *= 2) {
        ss_image_replace(&small, ss_floats_halved(small, 0));
    }
    const SsSize covered = {small->plane.width * cell, small->plane.height * cell};
    g_autoptr(SsGrid) cells = ss_grid_from_image(small, ss_bounds_of_size(covered));
    return ss_grid_bounds_above(cells, 0);
}

SsImage *ss_mask_trimmed(SsImage *mask, SsSize size)
{
    const SsBounds bounds = ss_mask_bounds(mask);
    const SsArea area = ss_area_round(ss_bounds_grown(bounds, 1), ss_image_size(mask));
    return ss_bounds_are_empty(bounds)
               ? ss_mask_empty(mask->device, size)
               : ss_floats_resized_in(mask, size, ss_area_scaled(area, ss_image_size(mask), size));
}
