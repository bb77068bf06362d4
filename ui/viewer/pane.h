/*
 * A pane is one view within the viewer. Its functions convert between the widget's pixels, the clip's
 * pixels and the scene.
 */
#pragma once

#include "engine/base/grid.h"
#include "render/renderer.h"
#include "ui/model/preview.h"
#include "ui/paint.h"

/* Made anew for each event. Places are the widget's. */
typedef struct {
    GtkWidget *widget;
    SsDocument *document;
    int playhead;
    SsSize clip;
    SsDrawing drawing;
    SsBounds area, picture;
    const SsSolvedFrame *solved; /* of the shown frame; NULL without one, or without cameras */
    bool is_3d;
    graphene_matrix_t eye; /* if it is */
} SsPane;

SsPane ss_pane_new(GtkWidget *widget, SsPreview *preview, SsDrawing drawing, SsBounds area);

/* The clip's pixels are the footage's, also while the picture is steadied. */
SsPoint ss_pane_from_clip(const SsPane *pane, float x, float y);
SsPoint ss_pane_to_clip(const SsPane *pane, SsPoint place);

/* False for a point behind the eye. The pane must have a solved frame. */
bool ss_pane_project(const SsPane *pane, SsVector world, SsPoint *place);

/* Adds it to the painter's path. */
void ss_pane_add_line(const SsPane *pane, cairo_t *painter, SsVector from, SsVector to);

/* How many times `step` a point must move to follow a drag as well as it can. */
float ss_pane_steps_along(const SsPane *pane, SsVector point, SsVector step, SsPoint drag);

/* Two directions across the view, of length 1. */
void ss_pane_plane(const SsPane *pane, SsVector directions[2]);
