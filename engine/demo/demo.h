/* Writes the demo: a clip, the truth about it, and a project for each effect. */
#pragma once

#include "engine/base/job.h"
#include "engine/demo/trace.h"

#define SS_DEMO_CLIP "demo.mp4"

bool ss_demo_write(const SsDemoWorld *world, const char *folder, bool overwrite, const SsJob *job,
                   GError **error);
