#include "engine/subjects/carry.h"

#include "engine/base/geometry.h"
#include "engine/motion/align.h"
#include "engine/subjects/edge.h"

/* Less loses thin limbs between keys. */
#define FLOW_ENLARGEMENT 3
#define FLOW_CELLS 26000
#define FLOW_MARGIN 0.25F
/* Of the picture's width: room for a small, quick subject. */
#define FLOW_REACH 0.035F
#define FAR_OUTSIDE (-1000.0F)
/* Of 255: the mismatch at which a carried cell counts half. */
#define TOLERANCE 14.0F

SsGrid *ss_carried_from_outline(const SsOutline *outline)
{
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(outline->coverage, 0.5F);
    SsGrid *carried = ss_grid_like(distance, SS_CARRIED_LAYERS);
    for (int i = 0; i < ss_grid_cells(distance); i++) {
        const float cells =
            fabsf(distance->values[i]) < 0.6F ? outline->coverage->values[i] - 0.5F : distance->values[i];
        carried->values[i] =
            ss_outline_is_lost(&outline->info) ? FAR_OUTSIDE : cells * ss_grid_step(distance);
    }
    return carried;
}

/* The flow from a frame back to the one that the request's variant names, and on a third layer how badly the
 * colours then match. */
static SsRecord *make_flow_back(SsWork *work, SsRequest request)
{
    const SsBounds area = *(const SsBounds *)request.user;
    const SsSize size = ss_bounds_cells(area, FLOW_CELLS, 1);
    g_autoptr(SsGrid) before = ss_crop_footage(work, request.variant, area, size);
    g_autoptr(SsGrid) after = ss_crop_footage(work, request.frame, area, size);
    SsGrid *flow = ss_flow_between_grids(work, after, before, FLOW_ENLARGEMENT, 3);
    SS_EACH_CELL (flow, x, y) {
        SsPoint source = ss_grid_position(flow, x, y);
        source.x += *ss_grid_at(flow, 0, x, y);
        source.y += *ss_grid_at(flow, 1, x, y);
        SS_EACH_CHANNEL (c) {
            *ss_grid_at(flow, 2, x, y) +=
                fabsf(ss_grid_sample(before, c, source) - *ss_grid_at(after, c, x, y)) / 3;
        }
    }
    g_autoptr(SsGrid) misfit = ss_grid_resampled(flow, 2, flow, 0);
    ss_grid_blur(misfit, 1.2F);
    memcpy(ss_grid_layer(flow, 2), misfit->values, sizeof(float) * (size_t)ss_grid_cells(flow));
    return ss_record_of_grid(flow);
}

/* The background's flow, from a sparse sample of what lies away from the subject. */
static void fit_background(const SsGrid *flow, const SsGrid *carried, SsSlope slopes[2])
{
    g_autoptr(SsGrid) weights = ss_grid_new(ss_bounds_cells(flow->area, 1500, 1), 1, flow->area);
    SS_EACH_CELL (weights, x, y) {
        const float distance = ss_grid_sample_or(carried, ss_grid_position(weights, x, y), FAR_OUTSIDE);
        *ss_grid_at(weights, 0, x, y) = distance < -ss_grid_step(weights) ? 1 : 1e-4F;
    }
    for (int axis = 0; axis < 2; axis++) {
        g_autoptr(SsGrid) sparse = ss_grid_resampled(flow, axis, weights, 0);
        slopes[axis] = ss_grid_fit_slope(sparse, 0, weights, 0.3F * ss_grid_step(flow));
    }
}

SsGrid *ss_carry_step(SsWork *work, const SsGrid *carried, int from, int to)
{
    const SsBounds bounds = ss_grid_bounds_above(carried, 0);
    if (ss_bounds_are_empty(bounds)) {
        return ss_grid_copy(carried);
    }
    const float reach = FLOW_REACH * ss_bounds_width(ss_work_picture_bounds(work));
    const SsBounds area = ss_crop_round(work, ss_bounds_grown(bounds, reach), FLOW_MARGIN);
    g_autoptr(SsGrid) flow = ss_grid_from_record(ss_cached(
        work, make_flow_back,
        (SsRequest){NULL, to, from, ss_hash_bytes(0, &area, sizeof area), &area, SS_KEEP_IN_MEMORY}));
    if (!flow) {
        return ss_grid_copy(carried);
    }
    SsGrid *moved = ss_grid_new(ss_bounds_cells(area, 3 * FLOW_CELLS / 2, 1), SS_CARRIED_LAYERS, area);
    const SsBounds picture = ss_work_picture_bounds(work);
    SsSlope background[2];
    fit_background(flow, carried, background);
    SS_EACH_CELL (moved, x, y) {
        const SsPoint here = ss_grid_position(moved, x, y);
        const SsPoint way = {ss_grid_sample(flow, 0, here), ss_grid_sample(flow, 1, here)};
        /* What comes in over the picture's edge continues what was at that edge. */
        const SsPoint source = {ss_clamp(here.x + way.x, 0, picture.right),
                                ss_clamp(here.y + way.y, 0, picture.bottom)};
        *ss_grid_at(moved, SS_CARRIED_DISTANCE, x, y) = ss_grid_sample_or(carried, source, -reach);
        *ss_grid_at(moved, SS_CARRIED_MISMATCH, x, y) =
            ss_grid_sample(carried, SS_CARRIED_MISMATCH, source) + ss_grid_sample(flow, 2, here);
        *ss_grid_at(moved, SS_CARRIED_TRAVEL, x, y) =
            ss_grid_sample(carried, SS_CARRIED_TRAVEL, source) +
            ss_point_distance(way,
                              (SsPoint){ss_slope_at(background[0], here), ss_slope_at(background[1], here)});
    }
    return moved;
}

SsGrid *ss_carry_outline(SsWork *work, const SsOutline *outline, int frame)
{
    SsGrid *carried = ss_carried_from_outline(outline);
    const int step = frame > outline->info.frame ? 1 : -1;
    for (int from = outline->info.frame; from != frame; from += step) {
        ss_grid_replace(&carried, ss_carry_step(work, carried, from, from + step));
    }
    return carried;
}

float ss_carried_travel(const SsGrid *carried)
{
    g_autoptr(GArray) travels = g_array_new(FALSE, FALSE, sizeof(float));
    for (int i = 0; i < ss_grid_cells(carried); i += 3) {
        if (carried->values[i] > 0) {
            g_array_append_val(travels, ss_grid_layer(carried, SS_CARRIED_TRAVEL)[i]);
        }
    }
    return travels->len > 0 ? ss_percentile((float *)travels->data, travels->len, 0.6) : 0;
}

SsGrid *ss_carried_blend(SsWork *work, const SsGrid *first, const SsGrid *second, float share,
                         float *agreement)
{
    SsGrid *logits = ss_edge_grid_round(
        work, ss_bounds_united(ss_grid_bounds_above(first, 0), ss_grid_bounds_above(second, 0)));
    const SsGrid *both[2] = {first, second};
    const float soft = 3 * ss_grid_step(logits);
    int inside[3] = {0};
    SS_EACH_CELL (logits, x, y) {
        const SsPoint here = ss_grid_position(logits, x, y);
        float sum = 0;
        float weights = 1e-9F;
        int votes = 0;
        for (int i = 0; i < 2; i++) {
            const float distance = ss_grid_sample_or(both[i], here, FAR_OUTSIDE);
            const float mismatch = ss_grid_sample(both[i], SS_CARRIED_MISMATCH, here) / TOLERANCE;
            const float weight = (i ? share : 1 - share) / (1 + mismatch * mismatch);
            sum += weight * ss_clamp(distance / soft, -1, 1);
            weights += weight;
            votes += distance > 0;
        }
        inside[votes]++;
        *ss_grid_at(logits, 0, x, y) = SS_SURE_LOGIT * sum / weights;
    }
    *agreement = inside[1] ? (float)inside[2] / (float)(inside[1] + inside[2]) : 1;
    return logits;
}
