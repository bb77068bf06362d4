/* The paper's filter: the weighted mean of each pixel's sample set. Its effects differ in these weights. */
#pragma once

#include "engine/gather/splat.h"

typedef struct SsPaperFilter SsPaperFilter;

/* A sigma of 0 is not used. */
struct SsPaperFilter {
    SsWindow window;
    double sigma_colour, sigma_position, sigma_time, sigma_area, sigma_order;
    double footprint; /* 0 for 3 */
    /* The rest may be NULL. */
    float (*frame_weight)(SsWork *work, const SsStage *stage, int source, const void *user);
    SsImage *(*excluded)(SsWork *work, const SsStage *stage, int source, int frame);
    const void *user;
};

/* A picture's pixels as the references of `stage`'s frame. */
SsImage *ss_paper_reference(SsWork *work, const SsStage *stage, int frame, const SsImage *picture);
/* Adds the weighted samples of `stage->input` to `totals`. */
bool ss_paper_gather(SsWork *work, const SsStage *stage, int frame, const SsPaperFilter *filter,
                     const SsImage *reference, SsImage *totals);
/* Both, about the pixels of `original`, which has the stage's size. */
SsImage *ss_paper_filter(SsWork *work, const SsStage *stage, int frame, const SsPaperFilter *filter,
                         const SsImage *original);
