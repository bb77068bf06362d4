/* These functions render one frame of the test demo with some effects, and score it against the truth. */
#pragma once

#include "engine/demo/projects.h"
#include "tests/support/support.h"

#define CLEAN "demo/truth/clean"
#define FRAME 16

/* The format gives what follows --effect. The frame is also left in "result.png". */
SsRgb ss_render_frame(const char *source, int frame, const char *format, ...) G_GNUC_PRINTF(3, 4);
SsRgb ss_true_frame(const SsDemoWorld *scene, int frame, SsDemoOptions options);

/* Both are in dB, and free the result. The gain is how much nearer the truth it is than the clean frame. */
double ss_gain(SsRgb result, const SsRgb *wanted, int frame, const guint8 *where);
double ss_likeness(SsRgb result, const char *path, int frame, const guint8 *where);
