/* Shows a test picture on a device and reads it back from GL. */
#pragma once

#include "engine/base/images.h"
#include "engine/base/job.h"

typedef struct {
    bool shared; /* it never left the card */
    bool right;
} SsInteropResult;

/* Tries several sizes, as previews have. The job hears why a buffer was not shared. */
SsInteropResult ss_interop_check(SsDevice *device, const SsJob *job);
