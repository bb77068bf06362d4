/*
 * This module writes the demo: a ray-traced clip, its true cameras and depth, and a project for each
 * effect.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/demo/trace.h"

#define SS_DEMO_CLIP "demo.mp4"

bool ss_demo_write(const SsDemoWorld *world, const char *folder, bool overwrite, const SsJob *job,
                   GError **error);
