/*
 * A project file stores its solve as rows of numbers that read back exactly. This module writes and parses
 * them, and docs/formats.md names the columns.
 */
#pragma once

#include "engine/solve/solve.h"

char *ss_camera_row_format(const SsSolvedFrame *frame);

/* False for a solve so wild that its rows would be refused. */
bool ss_camera_rows_can_hold(const SsSolve *solve);

/* `rows` are texts, at least one. NULL, with the first wrong row in `*wrong`, if they are no solve. */
SsSolve *ss_camera_rows_parse(const GPtrArray *rows, SsSize size, guint *wrong);
