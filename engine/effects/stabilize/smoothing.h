/*
 * This module plans one axis of a camera's move as an operator would make it, out of holds, steady pans and
 * eased changes between them (after Grundmann et al., 2011).
 */
#pragma once

typedef struct {
    int count;
    const double *filmed;
    const double *least, *most; /* the plan stays between these */
    double calm_frames;
    double stillness; /* what it costs to move at all; 0 for nothing */
} SsAxis;

void ss_axis_plan(const SsAxis *axis, double *planned);
