#include "engine/gather/structure.h"

#define DIRECTIONS 24
#define MOST_LAYERS 8

/* Where a line leaves the hole. */
typedef struct {
    int cell; /* -1 if it leaves the picture first */
    float distance;
    float alignment; /* how strongly an edge runs along the line there, from 0 to 1 */
} End;

/* The structure tensor of the brightness outside the hole: xx, xy and yy. */
static SsGrid *structure_of(const SsGrid *features, const SsGrid *hole)
{
    g_autoptr(SsGrid) products = ss_grid_like(features, 3);
    g_autoptr(SsGrid) weights = ss_grid_like(features, 1);
    const int width = features->size.width;
    for (int cell = 0; cell + width + 1 < ss_grid_cells(features); cell++) {
        const float *value = features->values + cell;
        const float *gap = hole->values + cell;
        const float across = value[1] + value[width + 1] - value[0] - value[width];
        const float down = value[width] + value[width + 1] - value[0] - value[1];
        weights->values[cell] =
            gap[0] + gap[1] + gap[width] + gap[width + 1] <= 0 && cell % width + 1 < width;
        products->values[cell] = across * across;
        ss_grid_layer(products, 1)[cell] = across * down;
        ss_grid_layer(products, 2)[cell] = down * down;
    }
    return ss_grid_weighted_mean(products, weights, 1.5F);
}

static End follow(const SsGrid *hole, const SsGrid *structure, int x, int y, SsPoint way)
{
    for (int step = 1;; step++) {
        const int column = x + (int)lroundf(way.x * (float)step);
        const int row = y + (int)lroundf(way.y * (float)step);
        if (column < 0 || row < 0 || column >= hole->size.width || row >= hole->size.height) {
            return (End){-1};
        }
        if (*ss_grid_at(hole, 0, column, row) <= 0) {
            const float xx = *ss_grid_at(structure, 0, column, row);
            const float yy = *ss_grid_at(structure, 2, column, row);
            const float along = xx * way.x * way.x +
                                2 * *ss_grid_at(structure, 1, column, row) * way.x * way.y +
                                yy * way.y * way.y;
            return (End){row * hole->size.width + column, (float)step,
                         fmaxf(xx + yy - 2 * along, 0) / (xx + yy + 60)};
        }
    }
}

static float weight_of(const SsGrid *features, const End ends[2])
{
    float mismatch = 0;
    for (int layer = 0; layer < 3; layer++) {
        mismatch += ss_square(ss_grid_layer(features, layer)[ends[0].cell] -
                              ss_grid_layer(features, layer)[ends[1].cell]);
    }
    const float alignment = ss_square(ss_square((ends[0].alignment + ends[1].alignment) / 2));
    return (1 + 60 * alignment) / ((1 + mismatch / 100) * ends[0].distance * ends[1].distance);
}

void ss_structure_continue(SsGrid *features, int layers, const SsGrid *hole)
{
    g_autoptr(SsGrid) structure = structure_of(features, hole);
    SS_EACH_CELL (features, x, y) {
        float sums[MOST_LAYERS] = {0};
        float total = 0;
        const bool is_hole = *ss_grid_at(hole, 0, x, y) > 0;
        for (int direction = 0; is_hole && direction < DIRECTIONS; direction++) {
            const SsPoint way = {cosf(SS_PI * (float)direction / DIRECTIONS),
                                 sinf(SS_PI * (float)direction / DIRECTIONS)};
            End ends[2] = {follow(hole, structure, x, y, way),
                           follow(hole, structure, x, y, (SsPoint){-way.x, -way.y})};
            const bool is_whole = ends[0].cell >= 0 && ends[1].cell >= 0;
            ends[0] = ends[0].cell < 0 ? ends[1] : ends[0];
            ends[1] = ends[1].cell < 0 ? ends[0] : ends[1];
            const float weight =
                ends[0].cell < 0 ? 0 : ss_square(weight_of(features, ends) * (is_whole ? 1 : 0.3F));
            for (int layer = 0; layer < layers && weight > 0; layer++) {
                const float *values = ss_grid_layer(features, layer);
                sums[layer] += weight * ss_mix(values[ends[0].cell], values[ends[1].cell],
                                               ends[0].distance / (ends[0].distance + ends[1].distance));
            }
            total += weight;
        }
        for (int layer = 0; layer < layers && total > 0; layer++) {
            *ss_grid_at(features, layer, x, y) = sums[layer] / total;
        }
    }
}
