#include "engine/effects/remove/nudge.h"

#include "engine/frames/crop.h"
#include "engine/motion/align.h"
#include "engine/motion/optical_flow.h"

#define FLOW_CELLS 24000
/* Of 255: warps that differ by this much even along the flow show different things. */
#define TOLERANCE 10.0F

/* A warp's colours, then how well it sees each cell. */
static SsGrid *read_warp(const SsImage *warped, SsBounds area)
{
    return ss_crop_picture_with_alpha(warped, area, ss_bounds_cells(area, FLOW_CELLS, 1));
}

SsGrid *ss_offset_between(SsWork *work, const SsImage *first, const SsImage *second, SsBounds area)
{
    g_autoptr(SsGrid) from = read_warp(first, area);
    g_autoptr(SsGrid) to = read_warp(second, area);

    g_autoptr(SsGrid) trust = ss_grid_like(from, 1);
    /* What only one of them sees would draw the flow to the edge of the other's hole. */
    for (int i = 0; i < ss_grid_cells(from); i++) {
        const bool are_seen[2] = {ss_grid_layer(from, 3)[i] > 0.7F, ss_grid_layer(to, 3)[i] > 0.7F};
        for (int c = 0; c < 3 && !(are_seen[0] && are_seen[1]); c++) {
            ss_grid_layer(from, c)[i] = ss_grid_layer(to, c)[i] =
                are_seen[0] || are_seen[1] ? ss_grid_layer(are_seen[0] ? from : to, c)[i] : 128;
        }
        trust->values[i] = are_seen[0] && are_seen[1] ? 0 : 6;
    }
    g_autoptr(SsGrid) flow = ss_flow_between_grids(work, from, to, 1, 2);
    SS_EACH_CELL (flow, x, y) {
        SsPoint there = ss_grid_position(flow, x, y);
        there.x += *ss_grid_at(flow, 0, x, y);
        there.y += *ss_grid_at(flow, 1, x, y);
        *ss_grid_at(trust, 0, x, y) +=
            fabsf(ss_grid_sample(to, 1, there) - *ss_grid_at(from, 1, x, y)) / TOLERANCE;
    }
    ss_grid_blur(trust, 1.5F);
    for (int i = 0; i < ss_grid_cells(trust); i++) {
        trust->values[i] = 1 / (1 + ss_square(ss_square(trust->values[i])));
    }
    return ss_grid_weighted_mean(flow, trust, 1.5F);
}

SsImage *ss_nudge_of(const SsStaticAligner *aligner, const SsGrid *offset, float share)
{
    const float spacing = ss_flow_of(NULL, ss_matching_level(aligner->frames)).spacing;
    const SsArea held = aligner->residual->plane.area;
    g_autoptr(SsGrid) nodes =
        ss_grid_new((SsSize){ss_area_width(held), ss_area_height(held)}, 2, offset->area);
    const SsBounds area = ss_bounds_grown(offset->area, spacing);
    SS_EACH_CELL (nodes, x, y) {
        const SsPoint position = {(float)(held.left + x) * spacing, (float)(held.top + y) * spacing};
        for (int axis = 0; axis < 2 && ss_bounds_hold(area, position); axis++) {
            *ss_grid_at(nodes, axis, x, y) = share * ss_grid_sample(offset, axis, position);
        }
    }
    return ss_image_placed(ss_grid_to_image(nodes, aligner->residual->device), aligner->residual);
}
