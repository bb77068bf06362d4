/*
 * This is the film strip's state, which its painting, its input and the lanes under it share.
 */
#pragma once

#include "ui/paint.h"
#include "ui/timeline/film_strip.h"
#include "ui/timeline/thumbnails.h"

/* From the top: the ruler; a lane for in, out and markers; the thumbnails; a bar for what is rendered. */
#define SS_RULER_BOTTOM 14.0F
#define SS_LANE_BOTTOM 27.0F
#define SS_BAR_HEIGHT 3.0F

struct _SsFilmStrip {
    GtkDrawingArea parent;
    SsPreview *preview;
    SsDocument *document;
    SsInspector *inspector;
    SsSoundtrack *soundtrack;
    SsThumbnails *thumbnails;
    GtkAdjustment *stretch;
    bool shows_timecode;
    cairo_surface_t *backdrop; /* the ruler, thumbnails and waveform, which playback does not change */

    int held_end;            /* -1 or 1 while the in or the out point is dragged */
    int held_marker, target; /* frames, while a marker is dragged; else -1 */
    double press_x, pointer_x;
};

/* A frame begins at its number and ends at the next. */
float ss_film_strip_x_of(SsFilmStrip *self, double frame);
int ss_film_strip_frame_at(SsFilmStrip *self, double x);

/* The nearest of these frames within `reach` pixels, or -1. */
int ss_film_strip_nearest(SsFilmStrip *self, const GArray *frames, double x, float reach);

void ss_film_strip_paint(SsFilmStrip *self, cairo_t *painter);
void ss_film_strip_fill(SsFilmStrip *self, cairo_t *painter, SsWindow frames, float top, float height,
                        GdkRGBA colour);
