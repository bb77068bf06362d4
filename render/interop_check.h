/*
 * This check shows a test picture from a device and reads it back from GL, to prove that the two can share
 * a buffer.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/job.h"

typedef struct {
    bool shared; /* it never left the card */
    bool right;
} SsInteropResult;

/* Tries several sizes, as previews have. The job hears why a buffer was not shared. */
SsInteropResult ss_interop_check(SsDevice *device, const SsJob *job);
