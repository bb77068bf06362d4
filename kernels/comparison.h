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
    double worst_error;             /* of any one element, as a share of the range of its layer's values */
    double reference_seconds, candidate_seconds;
} SsKernelScore;

/* The reference must be a CPU device. */
SsDevice *ss_comparison_device_new(SsDevice *reference, SsDevice *candidate);
SsKernelScore ss_comparison_score(const SsDevice *comparison, SsKernelId kernel);
/* Why a few of a kernel's elements may be far from the reference's; NULL if none may. */
const char *ss_kernel_reason_to_differ(SsKernelId kernel);
/* Whether few elements disagree, and none by more than the kernel has a reason to. It fails if there is
 * nothing to compare. */
bool ss_kernel_score_passes(SsKernelId kernel, SsKernelScore score);
