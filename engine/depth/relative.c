#include "engine/depth/relative.h"

#include "engine/depth/depth.h"
#include "engine/frames/crop.h"

#define SAMPLE_CELLS 5000
#define CONFIDENT 0.25F
/* Of an inverse depth: misses larger than this are movers or mistakes. */
#define TOLERANCE 0.04F
/* A sensor's depth fits one scale for the shot with at most this many times the error of a fit for each
 * frame. */
#define METRIC_SLACK 1.6F
/* Of the width: over how far our measurements correct a network's slow errors. */
#define CORRECTION_SIGMA 0.04F

SsDepthMap ss_given_depth_read(SsWork *work, int frame)
{
    SsClip *video = ss_scene_given(work->scene)->depth_video;
    if (!video) {
        return work->error
                   ? (SsDepthMap){0}
                   : ss_depth_map_read(g_ptr_array_index(ss_scene_given(work->scene)->depth_files, frame),
                                       &work->error);
    }
    g_autoptr(SsImage) picture =
        work->error ? NULL
                    : ss_clip_get_picture(video, frame, work->light_table, work->job->cancel, &work->error);
    g_autoptr(SsImage) brightness = picture ? ss_picture_brightness(picture) : NULL;
    return brightness ? (SsDepthMap){ss_image_size(brightness), ss_image_read(brightness), true}
                      : (SsDepthMap){0};
}

static SsGrid *read_grid(SsWork *work, int frame, bool *is_coarse)
{
    g_auto(SsDepthMap) map = ss_given_depth_read(work, frame);
    SsGrid *grid = ss_grid_new(map.values ? map.size : (SsSize){1, 1}, 1, ss_work_picture_bounds(work));
    if (map.values) {
        memcpy(grid->values, map.values, sizeof(float) * (size_t)ss_grid_cells(grid));
    }
    *is_coarse = map.is_coarse;
    return grid;
}

/* A given value, and the inverse depth that it should mean. */
typedef struct {
    float given, inverse_depth;
} Pair;

static GArray *pair_up(SsWork *work, int frame, const SsGrid *given, bool skips_zeros)
{
    g_autoptr(SsImage) found = ss_depth_as_found(work, frame);
    g_autoptr(SsGrid) own = found ? ss_grid_from_image(found, given->area) : NULL;
    g_autoptr(SsGrid) cells = ss_grid_new(ss_bounds_cells(given->area, SAMPLE_CELLS, 1), 1, given->area);
    GArray *pairs = g_array_new(FALSE, FALSE, sizeof(Pair));
    for (int pass = 0; own && pass < 2 && pairs->len < SAMPLE_CELLS / 25; pass++) {
        SS_EACH_CELL (cells, x, y) {
            const SsPoint here = ss_grid_position(cells, x, y);
            const Pair pair = {*ss_grid_at(given, 0, x * given->size.width / cells->size.width,
                                           y * given->size.height / cells->size.height),
                               ss_grid_sample(own, SS_DEPTH_INVERSE, here)};
            g_array_append_vals(pairs, &pair,
                                (pass || ss_grid_sample(own, SS_DEPTH_CONFIDENCE, here) > CONFIDENT) &&
                                    (pair.given > 0 || !skips_zeros));
        }
    }
    return pairs;
}

typedef struct {
    SsGivenDepth kind;
    float scale, offset;
} Fit;

static float inverse_depth_of(Fit fit, float given)
{
    const float value = fit.scale * given + fit.offset;
    return ss_clamp(fit.kind == SS_GIVEN_INVERSE ? value : 1 / fmaxf(value, SS_NEAR), 1 / SS_FAR,
                    1 / SS_NEAR);
}

/* The median miss, as a share of the inverse depth. */
static float error_of(Fit fit, const GArray *pairs)
{
    g_autofree float *misses = g_new(float, pairs->len + 1);
    for (guint i = 0; i < pairs->len; i++) {
        const Pair pair = g_array_index(pairs, Pair, i);
        misses[i] = fabsf(inverse_depth_of(fit, pair.given) / pair.inverse_depth - 1);
    }
    return fit.scale > 0 ? ss_percentile(misses, pairs->len, 0.5) : 1;
}

/* By reweighted least squares. Metric depth has no offset. */
static Fit fit_pairs(SsGivenDepth kind, const GArray *pairs)
{
    Fit fit = {kind};
    for (int pass = 0; pass < 10; pass++) {
        double sums[5] = {1e-30};
        for (guint i = 0; i < pairs->len; i++) {
            const Pair pair = g_array_index(pairs, Pair, i);
            const double wanted =
                (double)(kind == SS_GIVEN_INVERSE ? pair.inverse_depth : 1 / pair.inverse_depth);
            const double miss =
                pass ? (double)((inverse_depth_of(fit, pair.given) / pair.inverse_depth - 1) / TOLERANCE) *
                           pass / 9
                     : 0;
            const double weight = (kind == SS_GIVEN_INVERSE ? 1 : pow(wanted, -3)) / (1 + miss * miss);
            const double terms[5] = {1, (double)pair.given, wanted, (double)pair.given * (double)pair.given,
                                     (double)pair.given * wanted};
            for (int k = 0; k < 5; k++) {
                sums[k] += weight * terms[k];
            }
        }
        const double through = kind == SS_GIVEN_METRIC ? 0 : 1 / sums[0];
        fit.scale = (float)((sums[4] - through * sums[1] * sums[2]) /
                            (sums[3] - through * sums[1] * sums[1] + 1e-30));
        fit.offset = (float)(through * (sums[2] - (double)fit.scale * sums[1]));
    }
    return fit;
}

static float value_at_share(const SsGrid *given, double share)
{
    g_autoptr(SsGrid) cells = ss_grid_new(ss_bounds_cells(given->area, SAMPLE_CELLS, 1), 1, given->area);
    g_autoptr(SsGrid) sparse = ss_grid_resampled(given, 0, cells, 0);
    return ss_percentile(sparse->values, (size_t)ss_grid_cells(sparse), share);
}

/* With nothing to compare with: the bottom of a picture is nearer than its top, and a network's output fills
 * its file's whole range. */
static SsGivenDepth guess_kind(SsWork *work, int frame)
{
    bool is_coarse = false;
    g_autoptr(SsGrid) given = read_grid(work, frame, &is_coarse);
    g_autoptr(SsGrid) known = ss_grid_like(given, 1);
    float highest = 0;
    for (int i = 0; i < ss_grid_cells(given); i++) {
        known->values[i] = given->values[i] > 0;
        highest = fmaxf(highest, given->values[i]);
    }
    const float low = value_at_share(given, 0.02);
    const float fall = ss_grid_fit_slope(given, 0, known, highest).down * ss_bounds_height(given->area);
    const bool fills_range =
        is_coarse || (low < 0.1F * highest && (highest > 65000 || fabsf(highest - 1) < 0.01F));
    if (fall > (fills_range ? 0 : 0.4F * highest)) {
        return SS_GIVEN_INVERSE;
    }
    return fills_range ? SS_GIVEN_RELATIVE : SS_GIVEN_METRIC;
}

SsGivenDepth ss_given_depth_classify(SsWork *work, const int *frames, int count, bool measured)
{
    if (count == 0 || ss_scene_settings(work->scene)->depth_scale > 0) {
        return SS_GIVEN_METRIC;
    }
    if (!measured) {
        return guess_kind(work, frames[0]);
    }
    g_autoptr(GArray) all = g_array_new(FALSE, FALSE, sizeof(Pair));
    float errors[3] = {0};
    bool is_coarse = false;
    for (int i = 0; i < count; i++) {
        g_autoptr(SsGrid) given = read_grid(work, frames[i], &is_coarse);
        g_autoptr(GArray) pairs = pair_up(work, frames[i], given, true);
        g_array_append_vals(all, pairs->data, pairs->len);
        errors[SS_GIVEN_RELATIVE] += error_of(fit_pairs(SS_GIVEN_RELATIVE, pairs), pairs) / (float)count;
        errors[SS_GIVEN_INVERSE] += error_of(fit_pairs(SS_GIVEN_INVERSE, pairs), pairs) / (float)count;
    }
    const SsGivenDepth best =
        errors[SS_GIVEN_INVERSE] < errors[SS_GIVEN_RELATIVE] ? SS_GIVEN_INVERSE : SS_GIVEN_RELATIVE;
    /* Our own depth can be bent too, so depth that looks like a sensor's gets the benefit of the doubt. */
    const float slack =
        best == SS_GIVEN_RELATIVE && guess_kind(work, frames[0]) == SS_GIVEN_METRIC ? 0.05F : 0.005F;
    return !is_coarse && error_of(fit_pairs(SS_GIVEN_METRIC, all), all) <= METRIC_SLACK * errors[best] + slack
               ? SS_GIVEN_METRIC
               : best;
}

/* Percentiles stay put from frame to frame, where the extremes that a network scales by do not. */
static Fit fit_to_range(SsGivenDepth kind, const SsGrid *given)
{
    const float low = value_at_share(given, 0.05);
    const float span = fmaxf(value_at_share(given, 0.95) - low, 1e-9F);
    const float ends[2] = {kind == SS_GIVEN_INVERSE ? SS_RELATIVE_FARTHEST : 1 / SS_RELATIVE_NEAREST,
                           kind == SS_GIVEN_INVERSE ? SS_RELATIVE_NEAREST : 0.3F / SS_RELATIVE_FARTHEST};
    const float scale = (ends[1] - ends[0]) / span;
    return (Fit){kind, scale, ends[0] - scale * low};
}

/* The network keeps its edges, and our measurements set the level wherever they are confident and not far
 * off. */
static void correct_by_measurements(SsWork *work, int frame, SsGrid *depth)
{
    g_autoptr(SsImage) found = ss_depth_as_found(work, frame);
    if (!found) {
        return;
    }
    g_autoptr(SsGrid) own = ss_grid_from_image(found, depth->area);
    g_autoptr(SsGrid) ratio = ss_grid_resampled(depth, SS_DEPTH_INVERSE, own, 1);
    g_autoptr(SsGrid) weights = ss_grid_like(own, 1);
    for (int i = 0; i < ss_grid_cells(own); i++) {
        const float miss = logf(own->values[i] / ratio->values[i]);
        const float trust =
            ss_ease(ss_grid_layer(own, SS_DEPTH_CONFIDENCE)[i], CONFIDENT / 2, 2 * CONFIDENT) /
            (1 + ss_square(ss_square(miss / (4 * TOLERANCE))));
        weights->values[i] = trust + 0.02F;
        ratio->values[i] = miss * trust / weights->values[i];
    }
    g_autoptr(SsGrid) smooth =
        ss_grid_weighted_mean(ratio, weights, CORRECTION_SIGMA * (float)own->size.width);
    SS_EACH_CELL (depth, x, y) {
        *ss_grid_at(depth, SS_DEPTH_INVERSE, x, y) *=
            expf(ss_grid_sample(smooth, 0, ss_grid_position(depth, x, y)));
    }
}

SsImage *ss_relative_depth(SsWork *work, int frame, int source, SsGivenDepth kind)
{
    bool is_coarse = false;
    g_autoptr(SsGrid) given = read_grid(work, source, &is_coarse);
    const bool is_measured =
        ss_source_solved(work, ss_scene_decoded(work->scene), frame).motion == SS_MOTION_MOVES;
    g_autoptr(GArray) pairs = is_measured ? pair_up(work, frame, given, false) : NULL;
    const Fit fit = pairs ? fit_pairs(kind, pairs) : fit_to_range(kind, given);
    if (pairs && fit.scale <= 0) {
        return ss_depth_as_found(work, frame);
    }
    g_autoptr(SsGrid) depth = ss_grid_like(given, SS_DEPTH_LAYERS);
    for (int i = 0; i < ss_grid_cells(given); i++) {
        depth->values[i] = fminf(inverse_depth_of(fit, given->values[i]),
                                 4 * ss_source_solved(work, ss_scene_decoded(work->scene), frame).nearest);
        ss_grid_layer(depth, SS_DEPTH_CONFIDENCE)[i] = 1;
    }
    if (is_measured) {
        correct_by_measurements(work, frame, depth);
    }
    return ss_work_continues(work) ? ss_grid_to_image(depth, work->device) : NULL;
}
