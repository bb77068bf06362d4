/*
 * A curve view draws a value over frames, with points to drag, add and delete. It emits "edited", and
 * "chosen" when another point is selected.
 */
#pragma once

#include "engine/effects/keys.h"

#include <gtk/gtk.h>

#define SS_TYPE_CURVE_VIEW (ss_curve_view_get_type())
G_DECLARE_FINAL_TYPE(SsCurveView, ss_curve_view, SS, CURVE_VIEW, GtkDrawingArea)

typedef struct {
    int first, last;    /* the frames that it spans */
    double low, high;   /* the values that it spans */
    double least, most; /* that a point may have */
    int playhead;
    SsEasing usual;
    bool is_shutter; /* closed outside its points */
    bool draws_freely;
    double left, shown; /* the frame at the left edge, and how many fit the width */
} SsCurveSetting;

/* It copies the keys. During a drag it keeps its own. */
void ss_curve_view_show(SsCurveView *self, const GArray *keys, SsCurveSetting setting);
GArray *ss_curve_view_keys(SsCurveView *self);

/* The chosen point, to read or to change. */
SsKey *ss_curve_view_chosen(SsCurveView *self);
