/*
 * Where there is no OpenGL, this draws a pane's video with Cairo.
 */
#pragma once

#include "ui/viewer/pane.h"

void ss_pane_paint_plainly(const SsPane *pane, cairo_t *painter);
