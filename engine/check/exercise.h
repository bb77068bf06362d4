/* Puts every kernel to real work, on a small copy of the demo. */
#pragma once

#include "engine/base/images.h"
#include "engine/base/job.h"

/* Uses the device from one thread at a time, and a temporary folder that it removes again. */
bool ss_exercise_device(SsDevice *device, const SsJob *job, GError **error);
