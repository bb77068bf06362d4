/*
 * These functions draw the handles and lines that the viewer, the timeline and the curves have in common.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/point.h"

#include <gtk/gtk.h>

#define SS_WHITE ((GdkRGBA){1, 1, 1, 1})
#define SS_BLUE ((GdkRGBA){0.47F, 0.68F, 0.93F, 1})
#define SS_AMBER ((GdkRGBA){1, 0.78F, 0.27F, 1})
#define SS_GREEN ((GdkRGBA){0.34F, 0.89F, 0.54F, 1})
#define SS_RED ((GdkRGBA){1, 0.42F, 0.38F, 1})

/* Pixels within which a pointer takes hold of a handle. */
#define SS_GRIP 9.0F

void ss_paint_use(cairo_t *painter, GdkRGBA colour, float opacity);
void ss_paint_line(cairo_t *painter, SsPoint from, SsPoint to);
void ss_paint_fill_rectangle(cairo_t *painter, SsPoint corner, SsPoint size, GdkRGBA colour, float opacity);

/* Strokes the path with a dark edge, so that it shows on any picture. */
void ss_paint_stroke(cairo_t *painter, GdkRGBA colour);

typedef enum { SS_HANDLE_SQUARE, SS_HANDLE_ROUND, SS_HANDLE_DIAMOND, SS_HANDLE_RING } SsHandleLook;
void ss_paint_handle(cairo_t *painter, SsPoint place, SsHandleLook look, GdkRGBA colour);

/* Small plain text on a dark ground. `anchor` is the point of it, from 0 to 1, that lies on `place`. */
void ss_paint_label(cairo_t *painter, GtkWidget *widget, const char *text, SsPoint place, SsPoint anchor);

/* A light table asks for tone mapping. Any thread. */
cairo_surface_t *ss_paint_surface_of(const SsImage *picture, const SsImage *light_table);
