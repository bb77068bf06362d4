#include "engine/surfaces/key.h"

/* Distances in colour, of 255: up to the first is the surface, and from the second on is something else. */
#define SAME 18.0F
#define OTHER 50.0F
#define LEAST_BLANK 0.85F
#define LEAST_OTHER 0.6F

static float distance(const SsGrid *view, int cell, const SsColourKey *key)
{
    float sum = 0;
    SS_EACH_CHANNEL (c) {
        sum += ss_square(ss_grid_layer(view, c)[cell] - key->colour[c]);
    }
    return sqrtf(sum);
}

static bool lies_on_surface(const SsGrid *view, int cell)
{
    return ss_bounds_hold((SsBounds){0, 0, 1, 1},
                          ss_grid_position(view, cell % view->size.width, cell / view->size.width));
}

SsColourKey ss_colour_key_of(const SsGrid *view)
{
    const float *seen = ss_grid_layer(view, SS_VIEW_SEEN);
    g_autofree float *values = g_new(float, (size_t)ss_grid_cells(view));
    SsColourKey key = {0};
    SS_EACH_CHANNEL (c) {
        size_t count = 0;
        for (int i = 0; i < ss_grid_cells(view); i++) {
            values[count] = ss_grid_layer(view, c)[i];
            count += seen[i] > 0.5F && lies_on_surface(view, i);
        }
        key.colour[c] = ss_percentile(values, count, 0.5);
    }
    /* For the margin, then the surface. */
    float cells[2] = {0};
    float fitting[2] = {0};
    for (int i = 0; i < ss_grid_cells(view); i++) {
        const bool is_on = lies_on_surface(view, i);
        const float away = distance(view, i, &key);
        cells[is_on] += seen[i];
        fitting[is_on] += seen[i] * (float)(is_on ? away < (SAME + OTHER) / 2 : away > OTHER);
    }
    key.is_blank = fitting[1] > LEAST_BLANK * cells[1] && fitting[0] > LEAST_OTHER * cells[0];
    return key;
}

void ss_view_apply_key(SsGrid *view, SsColourKey key)
{
    for (int i = 0; key.is_blank && i < ss_grid_cells(view); i++) {
        const float grey = 60 + 100 * ss_ease(distance(view, i, &key), SAME, OTHER);
        SS_EACH_CHANNEL (c) {
            ss_grid_layer(view, c)[i] = grey;
        }
    }
}
