/*
 * This is the entry point of structure from motion. It takes a clip's feature tracks and returns a camera
 * for every frame.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/solve/solve.h"
#include "engine/solve/tracker.h"

typedef struct {
    SsSize size;      /* of the clip */
    double aspect;    /* a pixel's width over its height */
    double focal;     /* pixels, across; 0 to find it */
    bool is_sideways; /* the sensor's rows are the picture's columns */
} SsOptics;

/* Solves each shot as a rotation and as free motion, with and without a zoom, and keeps the
 * simplest that fits. NULL only when cancelled. */
SsSolve *ss_reconstruct(const SsTracks *tracks, SsOptics optics, const SsJob *job, GError **error);
