/*
 * A marker is a frame on which the selection has something of its own. For a region those are its keyframes
 * or corrections; for an effect, its parameters' keyframes and its focus points. All that is on one frame is
 * edited together.
 */
#pragma once

#include "ui/model/document.h"

/* Frames (int), in no order. One may be there several times. */
GArray *ss_markers_list(SsDocument *document);
bool ss_markers_hold(SsDocument *document, int frame);

/* A negative `to` deletes it. What was on `to` is replaced. Tells the user of what cannot be done, and
 * returns false. */
bool ss_markers_move(SsDocument *document, int from, int to, bool leaves_copy);
