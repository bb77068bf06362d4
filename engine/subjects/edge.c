#include "engine/subjects/edge.h"

#define MARGIN 0.08F
/* In cells. */
#define BAND 4.0F
#define REACH 9
/* Of 255, for each channel. */
#define COLOUR_SIGMA 13.0F
#define MOST_COLOUR_LOGIT 2.5F

SsGrid *ss_edge_grid_round(SsWork *work, SsBounds bounds)
{
    const SsBounds area = ss_crop_round(work, bounds, MARGIN);
    return ss_grid_new(ss_bounds_cells(area, SS_OUTLINE_CELLS, 1), 1, area);
}

typedef struct {
    float strength;
    int cells, expected;
    bool is_kept;
} Part;

static void keep_near_parts(const SsGrid *logits, const int *labels, Part *parts, int count, float gap)
{
    g_autoptr(SsGrid) kept = ss_grid_like(logits, 1);
    int cells = 0;
    for (int i = 0; i < ss_grid_cells(logits); i++) {
        kept->values[i] = parts[labels[i]].is_kept;
        cells += parts[labels[i]].is_kept;
    }
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(kept, 0.5F);
    for (int i = 0; i < ss_grid_cells(logits); i++) {
        parts[labels[i]].is_kept |= labels[i] && distance->values[i] > -gap * sqrtf((float)cells);
    }
    for (int part = 1; part <= count; part++) {
        parts[part].is_kept &= parts[part].cells * 400 > cells;
    }
}

void ss_edge_keep_parts(SsGrid *logits, const SsGrid *expected, float level, float gap)
{
    g_autofree int *labels = g_new(int, ss_grid_cells(logits));
    const int count =
        ss_filter_label_parts(logits->values, labels, logits->size.width, logits->size.height, 0);
    g_autofree Part *parts = g_new0(Part, count + 1);
    SS_EACH_CELL (logits, x, y) {
        Part *part = &parts[labels[y * logits->size.width + x]];
        part->cells++;
        part->strength += *ss_grid_at(logits, 0, x, y);
        part->expected +=
            expected && ss_grid_sample_or(expected, ss_grid_position(logits, x, y), level) > level;
    }
    int strongest = 0;
    bool has_any = false;
    for (int part = 1; part <= count; part++) {
        parts[part].is_kept = parts[part].expected * 8 > parts[part].cells;
        has_any |= parts[part].is_kept;
        strongest = !strongest || parts[part].strength > parts[strongest].strength ? part : strongest;
    }
    parts[strongest].is_kept |= strongest && (!has_any || parts[strongest].expected > 0);
    keep_near_parts(logits, labels, parts, count, gap);
    for (int i = 0; i < ss_grid_cells(logits); i++) {
        logits->values[i] = labels[i] && !parts[labels[i]].is_kept ? -logits->values[i] : logits->values[i];
    }
}

/* How much likelier a cell's colour is among the nearby cells inside than among those outside. */
static float colour_logit(const SsGrid *colours, const SsGrid *distance, int x, int y)
{
    float likeness[2] = {0};
    float counts[2] = {0.5F, 0.5F};
    for (int row = MAX(y - REACH, y % 2); row <= MIN(y + REACH, colours->size.height - 1); row += 2) {
        for (int column = MAX(x - REACH, x % 2); column <= MIN(x + REACH, colours->size.width - 1);
             column += 2) {
            const float depth = *ss_grid_at(distance, 0, column, row);
            float difference = 0;
            SS_EACH_CHANNEL (c) {
                difference += ss_square(*ss_grid_at(colours, c, column, row) - *ss_grid_at(colours, c, x, y));
            }
            const float weight = ss_min(fabsf(depth) / 3, 1);
            likeness[depth > 0] +=
                weight * weight / ss_square(1 + difference / (6 * COLOUR_SIGMA * COLOUR_SIGMA));
            counts[depth > 0] += weight * weight;
        }
    }
    const float floor = 0.01F;
    return ss_clamp(logf((likeness[1] / counts[1] + floor) / (likeness[0] / counts[0] + floor)),
                    -MOST_COLOUR_LOGIT, MOST_COLOUR_LOGIT);
}

SsOutline *ss_edge_finish(SsWork *work, int frame, const SsGrid *logits)
{
    const SsBounds bounds = ss_grid_bounds_above(logits, 0);
    if (ss_bounds_are_empty(bounds)) {
        return ss_outline_new(frame, NULL);
    }
    g_autoptr(SsGrid) cells = ss_edge_grid_round(work, bounds);
    SsGrid *coverage = ss_grid_resampled(logits, 0, cells, -SS_SURE_LOGIT);
    g_autoptr(SsGrid) colours = ss_crop_footage(work, frame, cells->area, cells->size);
    g_autoptr(SsGrid) distance = ss_grid_signed_distance(coverage, 0);
    SS_EACH_CELL (coverage, x, y) {
        const float depth = *ss_grid_at(distance, 0, x, y);
        float *logit = ss_grid_at(coverage, 0, x, y);
        *logit = fabsf(depth) < BAND ? 0.5F * ss_clamp(*logit, -SS_SURE_LOGIT, SS_SURE_LOGIT) + 0.3F * depth +
                                           colour_logit(colours, distance, x, y)
                                     : copysignf(SS_SURE_LOGIT, depth);
    }
    ss_grid_blur(coverage, 0.7F);
    for (int i = 0; i < ss_grid_cells(coverage); i++) {
        coverage->values[i] = ss_ease(coverage->values[i], -1.2F, 1.2F);
    }
    return ss_outline_new(frame, coverage);
}

SsOutline *ss_edge_of_proposal(SsWork *work, int frame, const SsGrid *logits)
{
    const SsBounds bounds = ss_grid_bounds_above(logits, 0);
    if (ss_bounds_are_empty(bounds)) {
        return ss_outline_new(frame, NULL);
    }

    g_autoptr(SsGrid) cells = ss_edge_grid_round(work, bounds);
    SsGrid *coverage = ss_grid_resampled(logits, 0, cells, -SS_SURE_LOGIT);
    for (int i = 0; i < ss_grid_cells(coverage); i++) {
        coverage->values[i] = ss_ease(coverage->values[i], -2, 2);
    }
    return ss_outline_new(frame, coverage);
}
