/*
 * This is the filter as Klose et al. published it: each pixel becomes the weighted mean of its sample set.
 * Every effect's method=paper is this filter with its own weights.
 */
#pragma once

#include "engine/gather/splat.h"

typedef struct SsPaperFilter SsPaperFilter;

/* A sigma of 0 is not used. */
struct SsPaperFilter {
    SsWindow window;
    double sigma_colour, sigma_position, sigma_time, sigma_area, sigma_order;
    double footprint; /* 0 for 3 */
    /* The rest may be NULL. */
    float (*frame_weight)(SsWork *work, int source, const void *user);
    SsImage *(*excluded)(SsWork *work, int source, const void *user);
    const void *user;
};

/* A picture's pixels as the references of the output's frame. */
SsImage *ss_paper_reference(SsWork *work, const SsSource *output, int frame, const SsImage *picture);
/* Adds the weighted samples of the output's input to `totals`. */
bool ss_paper_gather(SsWork *work, const SsSource *output, int frame, const SsPaperFilter *filter,
                     const SsImage *reference, SsImage *totals);
/* Both, about the pixels of `original`, which has the output's size. */
SsImage *ss_paper_filter(SsWork *work, const SsSource *output, int frame, const SsPaperFilter *filter,
                         const SsImage *original);
