/*
 * The conformance run makes a device launch every kernel on real data, by rendering a small copy of the
 * demo. Given a comparison device, it shows whether two devices agree.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/job.h"

/* Uses the device from one thread at a time, and a temporary folder that it removes again. */
bool ss_conformance_run(SsDevice *device, const SsJob *job, GError **error);
