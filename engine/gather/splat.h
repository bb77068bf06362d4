/*
 * Splatting projects every pixel of a source frame into the output view. It finds exactly the paper's
 * sample sets, and weighs them one source frame at a time.
 */
#pragma once

#include "engine/frames/source.h"

/* A frame as a source of samples. */
typedef struct {
    const SsImage *picture, *depth; /* of one size */
    const SsImage *excluded;        /* may be NULL */
    SsCamera camera;
} SsSplatSource;

/* One source's samples, filed under the output pixels that they land in. */
typedef struct {
    SsImage *samples, *heads, *next, *slots, *crowded;
} SsFiledSamples;

void ss_filed_samples_clear(SsFiledSamples *filed);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsFiledSamples, ss_filed_samples_clear)

/* 1 / (2 sigma^2), or 0 for a sigma of 0, which is not used. */
float ss_falloff(double sigma);

/* Each of a source's pixels as a sample, seen from `output`; see SS_SAMPLE_RED. */
SsImage *ss_splat_samples(const SsSplatSource *source, const SsCamera *output, const SsImage *light_table,
                          float area_falloff);
SsFiledSamples ss_splat_file_samples(SsImage *samples, SsSize output);
SsBins ss_filed_bins(const SsFiledSamples *filed);
/* Adds the weighted samples of each output pixel's set to `totals`. */
void ss_splat_add(const SsFiledSamples *filed, const SsImage *reference, SsSplatWeights weights,
                  SsImage *totals);

/* A source's frame as samples for the camera `output`. */
SsImage *ss_splat_frame_samples(SsWork *work, const SsSource *frames, int frame, const SsCamera *output,
                                float area_falloff, const SsImage *excluded);
/* The weighted means as a picture. Pixels without weight keep `original`'s colour. */
SsImage *ss_totals_resolve(SsWork *work, const SsImage *totals, const SsImage *original);
