/*
 * The splat gather: exactly the paper's sample set. Each source pixel is projected once and filed
 * under the output pixel it lands in. One sample of each bin goes into dense planes, which whole
 * lanes weigh at once; bins that hold more are finished one pixel at a time.
 */
#pragma once

#include "kernels/base/camera.h"
#include "kernels/base/picture.h"

/* A sample, seen from the output camera. Colour is linear light. */
enum {
    SS_SAMPLE_RED,
    SS_SAMPLE_X = 3, /* scene position, in the output camera's axes */
    SS_SAMPLE_Y,
    SS_SAMPLE_Z,
    SS_SAMPLE_COLUMN, /* position in the output picture */
    SS_SAMPLE_ROW,
    SS_SAMPLE_WEIGHT, /* what does not depend on the output pixel; 0 for no sample */
    SS_SAMPLE_LAYERS
};

/* Weighted red, green and blue, then the weight. */
enum { SS_TOTAL_WEIGHT = 3, SS_TOTAL_LAYERS };

/* Samples that land this far outside the picture still reach into it. */
#define SS_SPLAT_MARGIN 4

typedef struct {
    SsPicture source;
    SsPlane depth;    /* at the source's size */
    SsPlane excluded; /* samples over 0.5 here weigh nothing; or no data */
    SsViewPair views; /* source to output */
    const float *light_table;
    float area_falloff; /* 1 / (2 sigma^2) */
    SsPlane samples;
} SsSplatProject;

SS_KERNEL void ss_splat_project(const SsSplatProject *job, int x, int y)
{
    const SsViewPair *views = &job->views;
    const SsLanes depth = ss_depth_from_inverse(ss_get(job->depth, SS_DEPTH_INVERSE, x, y));
    const SsVector local =
        ss_vector_scaled(ss_lens_ray(&views->from, ss_ramp(x) + 0.5F, ss_lanes((float)y + 0.5F)), depth);
    const SsVector point =
        ss_vector_moved(ss_rotate(views->rotation, local), views->translation, ss_lanes(1));
    const SsSighting seen = ss_lens_project(&views->to, point);
    const SsLanes area = ss_lanes_square(depth * (1 / views->from.focal_x));
    SsLanes weight = ss_decay(area * area * job->area_falloff);
    if (job->excluded.data) {
        weight = ss_keep(ss_get(job->excluded, 0, x, y) <= 0.5F, weight);
    }
    ss_colour_put(
        job->samples, SS_SAMPLE_RED, x, y,
        ss_light_from_stored(job->light_table, ss_words_stored(ss_words_load(job->source.plane, x, y))));
    ss_put(job->samples, SS_SAMPLE_X, x, y, point.x);
    ss_put(job->samples, SS_SAMPLE_Y, x, y, point.y);
    ss_put(job->samples, SS_SAMPLE_Z, x, y, point.z);
    ss_put(job->samples, SS_SAMPLE_COLUMN, x, y, seen.x);
    ss_put(job->samples, SS_SAMPLE_ROW, x, y, seen.y);
    /* Samples at the far plane stay in the set when the camera has moved back a little. */
    ss_put(job->samples, SS_SAMPLE_WEIGHT, x, y,
           ss_keep((point.z >= SS_NEAR) & (point.z <= 2 * SS_FAR), weight));
}

/* Linked lists of samples. A link is a sample's offset in its layer plus one; 0 ends a list.
 * Their order depends on the threads, so whatever reads them must not. */
typedef struct {
    SsPlane samples;
    SsPlane heads; /* the output's size plus the margin */
    SsPlane next;  /* the source's size */
} SsBins;

SS_KERNEL float ss_bins_value(const SsBins *bins, int32_t link, int layer)
{
    return ss_float_at(bins->samples, layer, 0, 0)[link - 1];
}
SS_KERNEL int32_t ss_bins_next(const SsBins *bins, int32_t link)
{
    return ss_int_at(bins->next, 0, 0, 0)[link - 1];
}

typedef struct {
    SsBins bins;
} SsSplatFile;

/* One source pixel at a time. */
SS_KERNEL void ss_splat_file(const SsSplatFile *job, int x, int y)
{
    const SsBins *bins = &job->bins;
    const int32_t link = y * bins->samples.stride + x + 1;
    const float column = floorf(ss_bins_value(bins, link, SS_SAMPLE_COLUMN)) + SS_SPLAT_MARGIN;
    const float row = floorf(ss_bins_value(bins, link, SS_SAMPLE_ROW)) + SS_SPLAT_MARGIN;
    if (ss_bins_value(bins, link, SS_SAMPLE_WEIGHT) > 0 && column >= 0 && row >= 0 &&
        column < (float)bins->heads.width && row < (float)bins->heads.height) {
        *ss_int_at(bins->next, 0, x, y) =
            ss_atomic_exchange(ss_int_at(bins->heads, 0, (int)column, (int)row), link);
    }
}

typedef struct {
    SsBins bins;
    SsPlane slots;   /* each bin's first sample in reading order */
    SsPlane crowded; /* that sample's link if the bin holds others, else 0 */
} SsSplatSeat;

/* One bin at a time. */
SS_KERNEL void ss_splat_seat(const SsSplatSeat *job, int x, int y)
{
    int32_t first = 0;
    int count = 0;
    for (int32_t link = *ss_int_at(job->bins.heads, 0, x, y); link; link = ss_bins_next(&job->bins, link)) {
        first = count++ == 0 ? link : ss_int_min(first, link);
    }
    *ss_int_at(job->crowded, 0, x, y) = count > 1 ? first : 0;
    SS_UNROLL
    for (int layer = 0; layer < SS_SAMPLE_LAYERS; layer++) {
        *ss_float_at(job->slots, layer, x, y) = count ? ss_bins_value(&job->bins, first, layer) : 0;
    }
}

/* Each falloff is 1 / (2 sigma^2), or 0 for a sigma that is not used. */
typedef struct {
    float colour_falloff, position_falloff;
    float frame_weight;
    float footprint; /* the side of the square that a pixel gathers from, at most 2 x SS_SPLAT_MARGIN + 1 */
} SsSplatWeights;

typedef struct {
    SsBins bins;
    SsPlane slots, crowded;
    SsPlane reference; /* a sample's colour and position for each output pixel */
    SsSplatWeights weights;
    SsPlane totals;
} SsSplatWeigh, SsSplatWeighCrowded;

SS_KERNEL int ss_splat_reach(float footprint)
{
    return (int)ceilf(footprint / 2 - 0.5F);
}

/* A sample's weight for the pixel centred on (x, y). */
SS_KERNEL SsLanes ss_splat_weight(const SsSplatWeights *weights, const SsLanes sample[SS_SAMPLE_LAYERS],
                                  const SsLanes reference[6], SsLanes x, SsLanes y)
{
    SsLanes distance = ss_lanes(0);
    SS_UNROLL
    for (int layer = 0; layer < 6; layer++) {
        distance += ss_lanes_square(sample[layer] - reference[layer]) *
                    (layer < 3 ? weights->colour_falloff : weights->position_falloff);
    }
    const float half = weights->footprint / 2;
    const SsLanes across = sample[SS_SAMPLE_COLUMN] - x;
    const SsLanes down = sample[SS_SAMPLE_ROW] - y;
    return ss_keep((across >= -half) & (across < half) & (down >= -half) & (down < half),
                   ss_decay(distance) * sample[SS_SAMPLE_WEIGHT]);
}

SS_KERNEL void ss_splat_weigh(const SsSplatWeigh *job, int x, int y)
{
    const int reach = ss_splat_reach(job->weights.footprint);
    SsLanes reference[6];
    SS_UNROLL
    for (int layer = 0; layer < 6; layer++) {
        reference[layer] = ss_get(job->reference, layer, x, y);
    }
    SsLanes totals[SS_TOTAL_LAYERS] = {ss_lanes(0), ss_lanes(0), ss_lanes(0), ss_lanes(0)};
    for (int row = -reach; row <= reach; row++) {
        for (int column = -reach; column <= reach; column++) {
            SsLanes sample[SS_SAMPLE_LAYERS];
            SS_UNROLL
            for (int layer = 0; layer < SS_SAMPLE_LAYERS; layer++) {
                sample[layer] =
                    ss_get(job->slots, layer, x + column + SS_SPLAT_MARGIN, y + row + SS_SPLAT_MARGIN);
            }
            const SsLanes weight = ss_splat_weight(&job->weights, sample, reference, ss_ramp(x) + 0.5F,
                                                   ss_lanes((float)y + 0.5F));
            SS_EACH_CHANNEL (c) {
                totals[c] += weight * sample[c];
            }
            totals[SS_TOTAL_WEIGHT] += weight;
        }
    }
    SS_UNROLL
    for (int layer = 0; layer < SS_TOTAL_LAYERS; layer++) {
        ss_add_to(job->totals, layer, x, y, totals[layer] * job->weights.frame_weight);
    }
}

/* Whole numbers add up the same in any order. */
#define SS_FIXED_ONE 4294967296.0F

SS_KERNEL void ss_totals_add_fixed(SsPlane totals, int x, int y, const int64_t sums[SS_TOTAL_LAYERS],
                                   float weight)
{
    for (int layer = 0; layer < SS_TOTAL_LAYERS && sums[SS_TOTAL_WEIGHT]; layer++) {
        *ss_float_at(totals, layer, x, y) += (float)sums[layer] * (weight / SS_FIXED_ONE);
    }
}

/* One output pixel at a time. */
SS_KERNEL void ss_splat_weigh_crowded(const SsSplatWeighCrowded *job, int x, int y)
{
    const int reach = ss_splat_reach(job->weights.footprint);
    int64_t totals[SS_TOTAL_LAYERS] = {0, 0, 0, 0};
    for (int row = y + SS_SPLAT_MARGIN - reach; row <= y + SS_SPLAT_MARGIN + reach; row++) {
        for (int column = x + SS_SPLAT_MARGIN - reach; column <= x + SS_SPLAT_MARGIN + reach; column++) {
            const int32_t seated = *ss_int_at(job->crowded, 0, column, row);
            for (int32_t link = seated ? *ss_int_at(job->bins.heads, 0, column, row) : 0; link;
                 link = ss_bins_next(&job->bins, link)) {
                if (link == seated) {
                    continue;
                }
                SsLanes sample[SS_SAMPLE_LAYERS];
                SsLanes reference[6];
                SS_UNROLL
                for (int layer = 0; layer < SS_SAMPLE_LAYERS; layer++) {
                    sample[layer] = ss_lanes(ss_bins_value(&job->bins, link, layer));
                }
                SS_UNROLL
                for (int layer = 0; layer < 6; layer++) {
                    reference[layer] = ss_lanes(*ss_float_at(job->reference, layer, x, y));
                }
                const SsLanes weight = ss_splat_weight(&job->weights, sample, reference,
                                                       ss_lanes((float)x + 0.5F), ss_lanes((float)y + 0.5F)) *
                                       SS_FIXED_ONE;
                SS_EACH_CHANNEL (c) {
                    totals[c] += (int64_t)(SS_LANE(weight, 0) * SS_LANE(sample[c], 0));
                }
                totals[SS_TOTAL_WEIGHT] += (int64_t)SS_LANE(weight, 0);
            }
        }
    }
    ss_totals_add_fixed(job->totals, x, y, totals, job->weights.frame_weight);
}

typedef struct {
    SsPlane totals;
    SsPicture original, result;
    const float *light_table;
} SsResolveLight;

/* The weighted mean. A pixel with no weight keeps its colour. */
SS_KERNEL void ss_resolve_light(const SsResolveLight *job, int x, int y)
{
    const SsPixelWords original = ss_words_load(job->original.plane, x, y);
    const SsLanes weight = ss_get(job->totals, SS_TOTAL_WEIGHT, x, y);
    const SsColour mean =
        ss_colour_scaled(ss_colour_get(job->totals, 0, x, y), 1.0F / ss_at_least(weight, 1e-30F));
    const SsColour stored = ss_colour_select(weight > 1e-30F, ss_stored_from_light(job->light_table, mean),
                                             ss_words_stored(original));
    ss_words_store(job->result.plane, x, y, ss_words_from_stored(stored, ss_words_alpha(original)));
}

typedef struct {
    SsPlane totals, reference;
} SsMeanOfTotals;

/* One step of mean shift: the weighted mean becomes the reference's colour. */
SS_KERNEL void ss_mean_of_totals(const SsMeanOfTotals *job, int x, int y)
{
    const SsLanes weight = ss_get(job->totals, SS_TOTAL_WEIGHT, x, y);
    const SsColour mean =
        ss_colour_scaled(ss_colour_get(job->totals, 0, x, y), 1.0F / ss_at_least(weight, 1e-30F));
    ss_colour_put(job->reference, 0, x, y,
                  ss_colour_select(weight > 1e-30F, mean, ss_colour_get(job->reference, 0, x, y)));
}
