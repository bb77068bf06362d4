/*
 * These tools pan, zoom and orbit. They change how the picture is looked at, and never the project.
 */
#pragma once

#include "ui/viewer/pane.h"

/* Pans, or in 3D orbits unless `pans`; from the drawing as it was at the press. */
void ss_navigate_by_drag(SsDrawing *drawing, const SsDrawing *before, const SsPane *pane, SsPoint drag,
                         bool pans);

/* Keeps what is under `place` there. In 3D it moves the eye. */
void ss_navigate_by_zoom(SsDrawing *drawing, const SsPane *pane, float factor, SsPoint place);

/* The screen's pixels for each of the rendered frame's. */
float ss_pane_magnification(const SsPane *pane);

/* The wipe's edge, or the depth's scale, as the pane needs. */
void ss_pane_draw_legend(const SsPane *pane, cairo_t *painter);
