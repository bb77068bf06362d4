/*
 * This is the ray tracer that draws the demo's scene. Its pictures are also the ground truth for the tests.
 */
#pragma once

#include "engine/demo/world.h"

/* All zero is the plain picture. */
typedef struct {
    const char *hidden; /* an object that only casts its shadow */
    float lens_radius;  /* of a thin lens */
    float focus;        /* z */
} SsDemoOptions;

/* Unpadded rows. */
typedef struct {
    guint8 *rgb;
    float *depth;  /* z; SS_FAR for the sky */
    gint8 *object; /* its place in the list; -1 for the sky */
} SsDemoFrame;

SsDemoFrame ss_demo_trace(const SsDemoWorld *world, int frame, SsDemoOptions options);
void ss_demo_frame_clear(SsDemoFrame *frame);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsDemoFrame, ss_demo_frame_clear)

/* Sensor noise, which grows with brightness. The same for the same frame number. */
void ss_demo_add_noise(const SsDemoWorld *world, int frame, guint8 *rgb);
