/*
 * Other programs describe distortion differently, so this module fits our lens model to theirs and theirs
 * to ours. Tangential terms are left to the alignment.
 */
#pragma once

#include "engine/exchange/foreign.h"

/* The nearest division lens, for the clip's size; its focal lengths are 0 if the file has none.
 * `*worst` is raised to the largest difference, in pixels. */
SsLens ss_lens_from_foreign(const SsForeignLens *foreign, SsSize size, float *worst);

/* OpenCV's k1 and k2. */
void ss_lens_radial_terms(const SsLens *lens, double k[2]);
