/*
 * A comparison device runs every launch twice from the same input, on a reference device and on a
 * candidate, and counts where they disagree. Callers see the reference's results. Only one thread may use
 * it at a time.
 */
#pragma once

#include "kernels/device.h"

typedef struct {
    int launches;
    double elements, disagreements; /* in the images that the kernel changed */
    double reference_seconds, candidate_seconds;
} SsKernelScore;

/* The reference must be a CPU device. */
SsDevice *ss_comparison_device_new(SsDevice *reference, SsDevice *candidate);
SsKernelScore ss_comparison_score(const SsDevice *comparison, SsKernelId kernel);
/* Rounding may tip a choice between two candidates, so a few disagreements pass. A kernel that never ran
 * fails. */
bool ss_kernel_score_passes(SsKernelScore score);
