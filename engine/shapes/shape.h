/*
 * A shape is a drawn mask: a figure, with brush strokes over it. Its corners and the points of its strokes
 * are called marks. Every keyframe has the same marks, in other places.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/point.h"

typedef enum { SS_FIGURE_RECTANGLE, SS_FIGURE_ELLIPSE, SS_FIGURE_POLYGON, SS_FIGURE_PAINT } SsFigure;
extern const char *const ss_figure_names[];

#define SS_MOST_STROKES 256

/* In the clip's pixels. A radius belongs to a whole stroke; a negative one erases. */
typedef struct {
    float x, y, radius;
} SsMark;

typedef struct {
    SsFigure figure;
    int corners;     /* the first marks: two opposite ones for a rectangle or an ellipse, none for paint */
    GArray *strokes; /* int: how many of the further marks each has */
    int count;       /* marks in a key */
    GArray *frames;  /* int, rising: one for each key */
    GArray *marks;   /* SsMark, key after key */
} SsShape;

SsShape *ss_shape_new(SsFigure figure, int frame, const SsMark *corners, int count);
SsShape *ss_shape_copy(const SsShape *shape);
void ss_shape_free(SsShape *shape);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsShape, ss_shape_free)

/* Keys are "FRAME:NUMBERS[/RADIUS,X,Y,...]...", joined by ";". NULL if they are malformed. */
SsShape *ss_shape_parse(SsFigure figure, const char *keys);
char *ss_shape_format(const SsShape *shape);

int ss_shape_key_frame(const SsShape *shape, guint key);
/* The place of the key on this frame, or -1. */
int ss_shape_find_key(const SsShape *shape, int frame);
/* Straight between the keys. The caller frees them. */
SsMark *ss_shape_marks_at(const SsShape *shape, int frame);
void ss_shape_put_key(SsShape *shape, int frame, const SsMark *marks);
void ss_shape_remove_key(SsShape *shape, guint key);

/* Makes a key on this frame. On the other keys the stroke has no width. False if there is no room. */
bool ss_shape_add_stroke(SsShape *shape, int frame, const SsMark *stroke, int count);

/* Of the figure and of what is painted. */
SsBounds ss_shape_bounds(const SsShape *shape, const SsMark *marks);
SsPolygon ss_shape_outline(const SsShape *shape, const SsMark *marks);

/* Moves and stretches marks as `from` is moved and stretched to `to`. */
void ss_marks_refit(SsMark *marks, int count, SsBounds from, SsBounds to);
