#include "engine/gather/patch_match.h"

#define ROW_BYTES (SS_PATCH_SIDE * SS_PATCH_FEATURES)
/* What a patch pays for coming from the whole height above or below, as far things are above near ones; and
 * from as far to one side. */
#define COST_OF_HEIGHT 11000.0F
#define COST_OF_WIDTH 4000.0F

static bool touches(const SsPatchLevel *level, const guint8 *mask, int cell)
{
    guint64 any = 0;
    for (ptrdiff_t row = 0; row < SS_PATCH_SIDE; row++) {
        guint64 cells;
        memcpy(&cells, mask + cell + row * level->size.width, sizeof cells);
        any |= cells;
    }
    return any != 0;
}

SsPatchLevel *ss_patch_level_new(const SsGrid *features, const SsGrid *hole, const SsGrid *unusable)
{
    const int count = ss_grid_cells(features);
    SsPatchLevel *level = g_new(SsPatchLevel, 1);
    *level = (SsPatchLevel){features->size,
                            g_malloc_n((gsize)count, SS_PATCH_FEATURES),
                            g_new(guint8, count),
                            g_new(guint8, count),
                            g_new0(guint8, count),
                            g_new(int, count),
                            g_new0(int, count),
                            g_array_new(FALSE, FALSE, sizeof(int)),
                            g_array_new(FALSE, FALSE, sizeof(int))};
    for (int cell = 0; cell < count; cell++) {
        for (int i = 0; i < SS_PATCH_FEATURES; i++) {
            level->features[cell * SS_PATCH_FEATURES + i] =
                (guint8)ss_clamp(ss_grid_layer(features, i)[cell] + 0.5F, 0, 255);
        }
        level->is_hole[cell] = hole->values[cell] > 0;
        level->is_unusable[cell] = hole->values[cell] > 0 || unusable->values[cell] > 0;
        level->matches[cell] = -1;
    }
    for (int y = 0; y + SS_PATCH_SIDE <= level->size.height; y++) {
        for (int cell = y * level->size.width, end = cell + level->size.width; cell + SS_PATCH_SIDE <= end;
             cell++) {
            level->is_source[cell] = !touches(level, level->is_unusable, cell);
            g_array_append_vals(level->sources, &cell, level->is_source[cell]);
            g_array_append_vals(level->targets, &cell,
                                !level->is_source[cell] && touches(level, level->is_hole, cell));
        }
    }
    return level;
}

void ss_patch_level_free(SsPatchLevel *level)
{
    g_free(level->features);
    g_free(level->is_hole);
    g_free(level->is_unusable);
    g_free(level->is_source);
    g_free(level->matches);
    g_free(level->costs);
    g_array_unref(level->sources);
    g_array_unref(level->targets);
    g_free(level);
}

static int row_difference(const guint8 *a, const guint8 *b)
{
    int sum = 0;
    for (int i = 0; i < ROW_BYTES; i++) {
        sum += abs(a[i] - b[i]);
    }
    return sum;
}

static void try_source(SsPatchLevel *level, int cell, int x, int y)
{
    const SsSize size = level->size;
    const int source = y * size.width + x;
    if (x < 0 || y < 0 || x >= size.width || y >= size.height || !level->is_source[source]) {
        return;
    }
    const div_t place = div(cell, size.width);
    int cost =
        (int)((COST_OF_HEIGHT * (float)abs(y - place.quot) + COST_OF_WIDTH * (float)abs(x - place.rem)) /
              (float)size.height);
    for (ptrdiff_t row = 0; row < SS_PATCH_SIDE && cost < level->costs[cell]; row++) {
        cost += row_difference(level->features + (cell + row * size.width) * SS_PATCH_FEATURES,
                               level->features + (source + row * size.width) * SS_PATCH_FEATURES);
    }
    if (cost < level->costs[cell]) {
        level->costs[cell] = cost;
        level->matches[cell] = source;
    }
}

static void try_cell(SsPatchLevel *level, int cell, int source)
{
    try_source(level, cell, source % level->size.width, source / level->size.width);
}

static void try_anywhere(SsPatchLevel *level, int cell, GRand *random)
{
    try_cell(level, cell, g_array_index(level->sources, int, g_rand_int(random) % level->sources->len));
}

/* `step` is 1 or -1: the way that good matches spread. */
static void search(SsPatchLevel *level, int step, int radius, GRand *random)
{
    const int width = level->size.width;
    for (guint i = 0; i < level->targets->len; i++) {
        const int cell = g_array_index(level->targets, int, step > 0 ? i : level->targets->len - 1 - i);
        level->costs[cell] = G_MAXINT;
        try_cell(level, cell, level->matches[cell]);
        for (int axis = 0; axis < 2; axis++) {
            const int way = axis ? step * width : step;
            if (cell - way >= 0 && level->matches[cell - way] >= 0 &&
                level->matches[cell - way] + way != level->matches[cell]) {
                try_cell(level, cell, level->matches[cell - way] + way);
            }
        }
        for (int reach = radius; reach >= 1; reach /= 3) {
            const guint32 bits = g_rand_int(random);
            const int side = 2 * reach + 1;
            try_source(level, cell, level->matches[cell] % width + (int)(bits & 0xffff) % side - reach,
                       level->matches[cell] / width + (int)(bits >> 16) % side - reach);
        }
    }
}

/* Every patch votes on the cells that it covers, and good matches count for more. */
static void repaint(SsPatchLevel *level, int spacing)
{
    const int width = level->size.width;

    const int first = g_array_index(level->targets, int, 0);
    const int count =
        g_array_index(level->targets, int, level->targets->len - 1) + SS_PATCH_SIDE * width - first;
    g_autofree float *sums = g_new0(float, (ptrdiff_t)count *SS_PATCH_PAINTED);
    g_autofree float *weights = g_new0(float, count);
    for (guint i = 0; i < level->targets->len; i++) {
        const int cell = g_array_index(level->targets, int, i);
        const float weight = 1 / ss_square(ss_square(1 + (float)level->costs[cell] / 1000));
        for (int tap = 0; (cell % width + cell / width) % spacing == 0 && tap < SS_PATCH_SIDE * SS_PATCH_SIDE;
             tap++) {
            const int way = tap / SS_PATCH_SIDE * width + tap % SS_PATCH_SIDE;
            const guint8 *from =
                level->features + (ptrdiff_t)(level->matches[cell] + way) * SS_PATCH_FEATURES;
            float *to = sums + (ptrdiff_t)(cell + way - first) * SS_PATCH_PAINTED;
            for (int k = 0; k < SS_PATCH_PAINTED; k++) {
                to[k] += weight * from[k];
            }
            weights[cell + way - first] += weight;
        }
    }
    for (int i = 0; i < count && first + i < width * level->size.height; i++) {
        for (int k = 0; k < SS_PATCH_PAINTED && level->is_hole[first + i] && weights[i] > 0; k++) {
            level->features[(first + i) * SS_PATCH_FEATURES + k] =
                (guint8)(sums[i * SS_PATCH_PAINTED + k] / weights[i] + 0.5F);
        }
    }
}

static void start_from(SsPatchLevel *level, const SsPatchLevel *coarser, GRand *random)
{
    const int width = level->size.width;
    for (guint i = 0; i < level->targets->len; i++) {
        const int cell = g_array_index(level->targets, int, i);
        const div_t place = div(cell, width);
        level->costs[cell] = G_MAXINT;
        /* The coarser patch with the same middle. */
        const int x =
            coarser ? CLAMP(place.rem / 2 - SS_PATCH_SIDE / 4, 0, coarser->size.width - SS_PATCH_SIDE) : 0;
        const int y =
            coarser ? CLAMP(place.quot / 2 - SS_PATCH_SIDE / 4, 0, coarser->size.height - SS_PATCH_SIDE) : 0;
        const int match = coarser ? coarser->matches[y * coarser->size.width + x] : -1;
        if (match >= 0) {
            try_source(level, cell, place.rem + 2 * (match % coarser->size.width - x),
                       place.quot + 2 * (match / coarser->size.width - y));
        }
        if (coarser && level->matches[cell] >= 0) {
            level->costs[cell] = coarser->costs[y * coarser->size.width + x];
            continue;
        }
        for (int attempt = 0; attempt < 24; attempt++) {
            try_anywhere(level, cell, random);
        }
    }
}

void ss_patch_level_solve(SsPatchLevel *level, const SsPatchLevel *coarser, int rounds, GRand *random)
{
    if (level->targets->len == 0) {
        return;
    }
    start_from(level, coarser, random);
    const int spacing = level->targets->len > 8000 ? 3 : 1;
    for (int round = 0; round < rounds; round++) {
        if (coarser || round > 0) {
            repaint(level, spacing);
        }
        for (int step = 1; step >= -1; step -= 2) {
            search(level, step, rounds > 2 ? level->size.width : SS_PATCH_SIDE, random);
        }
    }
}

void ss_patch_level_offset(const SsPatchLevel *level, int x, int y, int offset[2])
{
    const int width = level->size.width;
    int best = -1;
    for (int row = MAX(y - SS_PATCH_SIDE + 1, 0); row <= y; row++) {
        for (int cell = row * width + MAX(x - SS_PATCH_SIDE + 1, 0); cell <= row * width + x; cell++) {
            best = level->matches[cell] >= 0 && (best < 0 || level->costs[cell] < level->costs[best]) ? cell
                                                                                                      : best;
        }
    }
    offset[0] = best < 0 ? 0 : level->matches[best] % width - best % width;
    offset[1] = best < 0 ? 0 : level->matches[best] / width - best / width;
}
