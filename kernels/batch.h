/*
 * A batch holds one thread's launches back, for a device that takes many at once more cheaply than one by
 * one. References that the thread drops meanwhile are held too, since the launches may still use those
 * images.
 */
#pragma once

#include "kernels/backend.h"

#define SS_BATCH_LAUNCHES 96

/* Both are false unless the thread has a batch open on that device. */
bool ss_batch_takes_launch(SsDevice *device, SsKernelId kernel, const void *arguments, SsArea area);
bool ss_batch_takes_reference(SsImage *image);
