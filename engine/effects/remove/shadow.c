#include "engine/effects/remove/shadow.h"

#include "engine/effects/remove/hole.h"
#include "engine/frames/crop.h"
#include "engine/layers/layer.h"
#include "engine/regions/mask.h"

#define MASK_PIXELS 30000
#define CELLS 6000
/* Of the width. A small object's shading needs no more cells than a large one's has there. */
#define LEAST_CELL 0.003F
#define SWEEPS 90
#define OVER_RELAXATION 1.91F
/* In object widths, for `shadow` at 1. */
#define REACH 1.0F
/* Changes of log brightness from cell to cell, between which shading turns into an edge. */
#define SOFT 0.09F
#define SHARP (2 * SOFT)
/* Mean depths of shading at the object's foot, between which it comes to count as a shadow. */
#define SLIGHT 0.05F
#define PLAIN (2 * SLIGHT)

/* For each channel, how the logarithm's soft steps into each cell add up. */
static SsGrid *divergence_of(const SsGrid *logs, float plainness)
{
    SsGrid *divergence = ss_grid_like(logs, 3);
    SS_EACH_CELL (logs, x, y) {
        for (int axis = 0; axis < 2; axis++) {
            const int next_x = MIN(x + 1 - axis, logs->size.width - 1);
            const int next_y = MIN(y + axis, logs->size.height - 1);
            float steps[3];
            float largest = 0;
            SS_EACH_CHANNEL (c) {
                steps[c] = *ss_grid_at(logs, c, next_x, next_y) - *ss_grid_at(logs, c, x, y);
                largest = fmaxf(largest, fabsf(steps[c]));
            }
            SS_EACH_CHANNEL (c) {
                const float soft = steps[c] * (1 - (1 - plainness) * ss_ease(largest, SOFT, SHARP));
                *ss_grid_at(divergence, c, x, y) += soft;
                *ss_grid_at(divergence, c, next_x, next_y) -= soft;
            }
        }
    }
    return divergence;
}

/* 1 if the zone's rim is all one surface with no edges, so that whatever stands out inside it is the object's
 * doing. */
static float plainness_of(const SsGrid *logs, const SsGrid *distance, float reach)
{
    g_autoptr(SsGrid) broad = ss_grid_copy(logs);
    g_autoptr(SsGrid) broader = ss_grid_copy(logs);
    ss_grid_blur(broad, 1);
    ss_grid_blur(broader, 4);
    g_autoptr(GArray) contrasts = g_array_new(FALSE, FALSE, sizeof(float));
    for (int i = 0; i < 3 * ss_grid_cells(logs); i++) {
        const float contrast = fabsf(broad->values[i] - broader->values[i]);
        g_array_append_vals(contrasts, &contrast, distance->values[i % ss_grid_cells(logs)] > 0.5F * reach);
    }
    return contrasts->len > 0
               ? 1 - ss_ease(ss_percentile((float *)contrasts->data, contrasts->len, 0.98), 0.05F, 0.09F)
               : 0;
}

/* Poisson's equation, with no shading outside the zone. */
static SsGrid *shading_of(const SsGrid *logs, const SsGrid *distance, float reach, float plainness)
{
    g_autoptr(SsGrid) divergence = divergence_of(logs, plainness);
    SsGrid *shading = ss_grid_like(logs, 3);
    const SsSize size = logs->size;
    for (int sweep = 0; sweep < 3 * SWEEPS; sweep++) {
        const int c = sweep / SWEEPS;
        SS_EACH_CELL (shading, x, y) {
            float *value = ss_grid_at(shading, c, x, y);
            if (*ss_grid_at(distance, 0, x, y) < reach) {
                const float around = value[x > 0 ? -1 : 0] + value[x + 1 < size.width] +
                                     value[y > 0 ? -size.width : 0] +
                                     value[y + 1 < size.height ? size.width : 0];
                *value += OVER_RELAXATION * ((around - *ss_grid_at(divergence, c, x, y)) / 4 - *value);
            }
        }
    }
    return shading;
}

static float darkness_at(const SsGrid *shading, int cell)
{
    return -(shading->values[cell] + ss_grid_layer(shading, 1)[cell] + ss_grid_layer(shading, 2)[cell]) / 3;
}

/* A shadow darkens the ground at the object's foot, and nothing farther off more than that. */
static void keep_shadow(SsGrid *shading, const SsGrid *distance, SsBounds object, float reach,
                        float plainness)
{
    g_autoptr(GArray) at_foot = g_array_new(FALSE, FALSE, sizeof(float));
    SS_EACH_CELL (shading, x, y) {
        const float darkness = darkness_at(shading, y * shading->size.width + x);
        if (fabsf(*ss_grid_at(distance, 0, x, y) - 0.1F) < 0.2F &&
            ss_grid_position(shading, x, y).y > ss_mix(object.top, object.bottom, 0.65F)) {
            g_array_append_val(at_foot, darkness);
        }
    }
    const float usual = ss_percentile((float *)at_foot->data, at_foot->len, 0.4 + 0.45 * (double)plainness);
    const float deepest = 1.5F * ss_percentile((float *)at_foot->data, at_foot->len, 0.95);
    for (int i = 0; i < ss_grid_cells(shading); i++) {
        const float darkness = darkness_at(shading, i);
        const float most = deepest * (1 - ss_ease(distance->values[i], 0.3F * reach, 1.1F * reach));
        const float as_shadow =
            darkness > 0 ? ss_clamp(most / darkness, 0, 1) * ss_ease(darkness, 0, 0.02F) : 0;
        const float kept = ss_ease(usual, SLIGHT, PLAIN) * ss_mix(as_shadow, 1, plainness);
        SS_EACH_CHANNEL (c) {
            ss_grid_layer(shading, c)[i] *= kept;
        }
    }
}

/* Adds one object's shading to `total`, which covers the picture as `mask` does. Returns its zone. */
static SsBounds add_shading(SsGrid *total, const SsFrame *frame, const SsGrid *mask, float reach)
{
    const SsBounds object = ss_grid_bounds_above(mask, 0.5F);
    const float width = sqrtf(ss_grid_area_above(mask, 0.5F));
    if (width * reach < 2 * ss_grid_step(mask)) {
        return (SsBounds){0};
    }
    const SsBounds area = ss_bounds_within(ss_bounds_grown(object, 1.08F * reach * width), mask->area);
    const float least_cell = fmaxf(LEAST_CELL * ss_bounds_width(mask->area), 1);
    const SsSize size = ss_bounds_cells(area, CELLS, least_cell);
    g_autoptr(SsImage) picture =
        ss_frame_picture(frame, ss_area_round(ss_bounds_grown(area, 3), ss_frame_format(frame)->size));
    g_autoptr(SsGrid) logs = ss_crop_picture_to_grid(picture, mask->area, area,
                                                     ss_bounds_cells(area, 6 * size.width * size.height, 1));
    ss_grid_blur(logs, 1.2F);
    g_autoptr(SsGrid) cells = ss_grid_new(size, 3, area);
    g_autoptr(SsGrid) outside = ss_grid_signed_distance(mask, 0.5F);
    g_autoptr(SsGrid) distance = ss_grid_like(cells, 1);
    SS_EACH_CELL (cells, x, y) {
        const SsPoint here = ss_grid_position(cells, x, y);
        *ss_grid_at(distance, 0, x, y) = -ss_grid_sample(outside, 0, here) * ss_grid_step(outside) / width;
        SS_EACH_CHANNEL (c) {
            *ss_grid_at(cells, c, x, y) = logf(fmaxf(ss_grid_sample(logs, c, here), 0) + 8);
        }
    }
    const float plainness = plainness_of(cells, distance, reach);
    g_autoptr(SsGrid) shading = shading_of(cells, distance, reach, plainness);
    ss_grid_blur(shading, 0.8F);
    keep_shadow(shading, distance, object, reach, plainness);
    SS_EACH_CELL (total, x, y) {
        const SsPoint here = ss_grid_position(total, x, y);
        for (int c = 0; c < 3 && ss_bounds_hold(area, here); c++) {
            const float found = ss_grid_sample(shading, c, here);
            *ss_grid_at(total, c, x, y) =
                fabsf(found) > fabsf(*ss_grid_at(total, c, x, y)) ? found : *ss_grid_at(total, c, x, y);
        }
    }
    return area;
}

SsFrame *ss_shadows_lifted(SsWork *work, const SsStage *stage, int frame, const SsFrame *removed, float share)
{
    const float reach = REACH * (float)ss_effect_value(stage->effect, SS_BACKGROUND_SHADOW, frame);
    const SsSource small = ss_source_shrunk(stage->input, MASK_PIXELS);
    const SsBounds whole = ss_bounds_of_size(stage->output.size);
    g_autoptr(SsGrid) total = ss_grid_new(small.size, 3, whole);
    SsBounds zone = {0};
    g_autoptr(GArray) layers = ss_layers_of(work, stage->effect->regions, frame);
    for (guint i = 0; reach > 0 && i < layers->len; i++) {
        const SsLayer *layer = &g_array_index(layers, SsLayer, i);
        g_autoptr(SsImage) drawn =
            ss_layer_is_selected(layer) && !layer->region->inverted && ss_layer_is_at_rest(work, layer, frame)
                ? ss_region_draw(work, &small, layer->region, frame)
                : NULL;
        g_autoptr(SsGrid) mask = drawn ? ss_grid_from_image(drawn, whole) : NULL;
        if (mask) {
            zone = ss_bounds_united(zone, add_shading(total, removed, mask, reach));
        }
    }
    bool has_any = false;
    for (int i = 0; i < 3 * ss_grid_cells(total); i++) {
        has_any |= total->values[i] != 0;
        total->values[i] = total->values[i] != 0 ? expf(-share * total->values[i]) : 1;
    }
    if (!has_any) {
        return ss_record_ref(removed);
    }
    g_autoptr(SsImage) gain = ss_grid_to_image(total, work->device);
    const SsArea area = ss_area_round(ss_bounds_grown(zone, ss_grid_step(total)), stage->output.size);
    g_autoptr(SsImage) picture = ss_frame_picture(removed, area);
    g_autoptr(SsImage) result = ss_picture_in(work->device, stage->output.size, area, picture->levels);
    SS_LAUNCH_IN(work->device, SsLiftShadow, area, .picture = ss_picture_of(picture),
                 .result = ss_picture_of(result), .gain = gain->plane);
    g_autoptr(SsImage) spared = ss_hole(work, stage, frame, SS_HOLE_SPARED);
    if (spared) {
        ss_image_replace(&result, ss_pictures_blended(work, result, picture, spared, 1));
    }
    return ss_frame_patched(removed, result);
}
