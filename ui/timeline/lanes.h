/*
 * The lanes lie under the film strip: one for each layer, for each focus pull and for each control that has
 * keyframes. A click on one selects what it shows, and its diamonds can be dragged.
 */
#pragma once

#include "ui/timeline/film_strip.h"

#define SS_TYPE_LANE_VIEW (ss_lane_view_get_type())
G_DECLARE_FINAL_TYPE(SsLaneView, ss_lane_view, SS, LANE_VIEW, GtkDrawingArea)

/* It must be as wide as the strip and the controls left of that together. The strip must be bound. */
GtkWidget *ss_lane_view_new(SsFilmStrip *strip);
