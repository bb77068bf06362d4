/*
 * A device that runs every launch twice, on a reference and on a candidate, from the same input,
 * and keeps score. Callers see the reference's results. For one thread at a time.
 */
#pragma once

#include "kernels/device.h"

typedef struct {
    int launches;
    double elements, disagreements; /* in the images that the kernel changed */
    double reference_seconds, candidate_seconds;
} SsKernelScore;

/* The reference must be a CPU device. */
SsDevice *ss_twin_device_new(SsDevice *reference, SsDevice *candidate);
SsKernelScore ss_twin_score(const SsDevice *twin, SsKernelId kernel);
/* Rounding may tip a choice between two candidates, so a few disagreements pass. A kernel that never ran
 * fails. */
bool ss_kernel_score_passes(SsKernelScore score);
