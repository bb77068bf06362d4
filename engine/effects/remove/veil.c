#include "engine/effects/remove/veil.h"

#include "engine/base/geometry.h"
#include "engine/frames/crop.h"

#define CELLS 9000
/* In cells: over a shorter way, a misplaced edge would pass for a veil. */
#define SIGMA 4.0F
/* Of 255: the broad differences between which the seam's own mending gives way to a veil. */
#define SLIGHT 5.0F
#define PLAIN (2.5F * SLIGHT)
/* Of the ring: what differs along less than this is a thing that passes. */
#define PASSER_BY 0.12F

enum { OWN = 0, FILL = 3, APART = 6, RING_LAYERS };

/* The frame and its fill side by side. `weights` gets 1 where both are known. */
static SsGrid *read_ring(const SsTarget *target, SsImage *behind, SsGrid **weights)
{
    const SsBounds whole = ss_bounds_of_size(ss_image_size(behind));
    const float cell = fmaxf(ss_bounds_side(target->bounds) / sqrtf(CELLS), 1);
    const SsSize size = ss_bounds_cells(whole, G_MAXINT, cell);
    g_autoptr(SsImage) small = ss_floats_rescaled(behind, size);
    g_autoptr(SsImage) small_hole = ss_floats_rescaled(target->hole, size);
    g_autoptr(SsGrid) fill = ss_grid_from_image(small, whole);
    g_autoptr(SsGrid) own = ss_crop_picture_to_grid(target->original, whole, fill->area, fill->size);
    *weights = ss_grid_from_image(small_hole, whole);
    SsGrid *ring = ss_grid_like(fill, RING_LAYERS);
    for (int i = 0; i < ss_grid_cells(ring); i++) {
        const float covered = ss_grid_layer(fill, 3)[i];
        const bool is_held = ss_bounds_hold(
            target->bounds, ss_grid_position(ring, i % ring->size.width, i / ring->size.width));
        (*weights)->values[i] = (float)(is_held && covered > 0.8F && (*weights)->values[i] < 0.02F);
        SS_EACH_CHANNEL (c) {
            ss_grid_layer(ring, OWN + c)[i] = ss_grid_layer(own, c)[i];
            ss_grid_layer(ring, FILL + c)[i] = ss_grid_layer(fill, c)[i] / ss_max(covered, 1e-3F);
            ss_grid_layer(ring, APART)[i] +=
                fabsf(ss_grid_layer(ring, OWN + c)[i] - ss_grid_layer(ring, FILL + c)[i]) / 3;
        }
    }
    return ring;
}

static float brightness_at(const SsGrid *ring, int first, int cell)
{
    return (ss_grid_layer(ring, first)[cell] + ss_grid_layer(ring, first + 1)[cell] +
            ss_grid_layer(ring, first + 2)[cell]) /
           3;
}

/* As SsLayVeil takes it; NULL if there is none. A light veil is as bright as the brightest of the ring where
 * it is thick, and a dark one is black. */
static SsGrid *veil_on(const SsGrid *means, const SsGrid *weights)
{
    float brightest = 0;
    for (int i = 0; i < ss_grid_cells(means); i++) {
        brightest = ss_max(brightest, weights->values[i] * brightness_at(means, OWN, i));
    }
    g_autoptr(SsGrid) veil = ss_grid_like(means, 4);
    float ring[2] = {1e-3F, 0};
    for (int i = 0; i < ss_grid_cells(means); i++) {
        const float fill = brightness_at(means, FILL, i);
        const float gap = brightness_at(means, OWN, i) - fill;
        /* A veil shifts every cell one way. */
        const float share = ss_ease(fabsf(gap), SLIGHT, PLAIN) *
                            ss_ease(fabsf(gap) / (ss_grid_layer(means, APART)[i] + 0.1F), 0.6F, 0.9F);
        const float thickness =
            share * ss_clamp(fabsf(gap) / ss_max(gap > 0 ? brightest + PLAIN - fill : fill, 1), 0, 1);
        SS_EACH_CHANNEL (c) {
            const float under = ss_grid_layer(means, FILL + c)[i];
            ss_grid_layer(veil, c)[i] =
                share * (ss_grid_layer(means, OWN + c)[i] - under) + thickness * under;
        }
        ss_grid_layer(veil, 3)[i] = thickness;
        ring[0] += weights->values[i];
        ring[1] += share * weights->values[i];
    }
    const float breadth = ss_ease(ring[1] / ring[0], PASSER_BY, 2 * PASSER_BY);
    for (int i = 0; i < veil->layers * ss_grid_cells(veil); i++) {
        veil->values[i] *= breadth;
    }
    return breadth > 0 ? ss_grid_weighted_mean(veil, weights, 1) : NULL;
}

void ss_veil_carry_over(SsWork *work, const SsTarget *target, SsImage *behind)
{
    g_autoptr(SsGrid) weights = NULL;
    g_autoptr(SsGrid) ring = read_ring(target, behind, &weights);
    g_autoptr(SsGrid) means = ss_grid_weighted_mean(ring, weights, SIGMA);
    g_autoptr(SsGrid) veil = veil_on(means, weights);
    if (veil) {
        g_autoptr(SsImage) cells = ss_grid_to_image(veil, work->device);
        SS_LAUNCH_IN(work->device, SsLayVeil, behind->plane.area, .veil = cells->plane,
                     .behind = behind->plane, .left = veil->area.left, .top = veil->area.top,
                     .cells_x = 1 / ss_grid_step(veil),
                     .cells_y = (float)veil->size.height / ss_bounds_height(veil->area));
    }
}
