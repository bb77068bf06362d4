/*
 * A stroke of paint is made on one frame, in a colour or cloned from beside it.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/shapes/shape.h"

#define SS_MOST_PAINT_STROKES 2000

typedef struct {
    int frame;
    char colour[32]; /* empty for a clone */
    SsPoint offset;  /* to where it is cloned from, in the clip's pixels */
    SsShape *shape;  /* paint, with one key */
} SsPaintedStroke;

/* "FRAME:COLOUR/RADIUS,X,Y,..." or "FRAME:DX,DY/RADIUS,X,Y,...", joined by ";". The list frees its own. */
GArray *ss_painted_strokes_parse(const char *text, GError **error);
/* The text with one more. */
char *ss_painted_strokes_with(const char *text, const SsPaintedStroke *stroke);
