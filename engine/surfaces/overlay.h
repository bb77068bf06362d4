/*
 * An overlay is artwork on a pinned surface. This module places it on each frame, and lays it into the
 * picture with that frame's blur, grain and light, behind whatever passes.
 */
#pragma once

#include "engine/surfaces/surface.h"

typedef enum { SS_HIDING_ALL, SS_HIDING_LAYERS, SS_HIDING_NONE } SsHiding;

/* It borrows what it points to. */
typedef struct {
    const SsPin *pin;
    SsSurface surface; /* whose key is filled in from the pin */
    SsImage *artwork;  /* it has SS_ARTWORK_LAYERS */
    bool keeps_aspect; /* else it is stretched to the corners */
    SsHiding hiding;
    float opacity, light, texture, grain; /* from 0 to 1 */
    float softness;                       /* in the clip's pixels */
    float shutter;                        /* a share of a frame's time; negative to measure it */
    bool is_sketch;                       /* it is placed as well as is known at once, and nothing hides it */
} SsOverlay;

typedef enum { SS_OVERLAY_ABSENT, SS_OVERLAY_PLACED, SS_OVERLAY_LOST } SsOverlayState;

/* At the clip's size. Before the cameras are known, it is a plain one. */
SsLens ss_overlay_lens(SsWork *work, int frame);
/* In the clip's pixels. Absent in a shot with no key, and on failure. */
SsOverlayState ss_overlay_corners(SsWork *work, const SsOverlay *overlay, int frame, SsPoint corners[4]);
/* Replaces `*picture`, a frame of the input's, with one that has the overlay. */
SsOverlayState ss_overlay_draw(SsWork *work, const SsOverlay *overlay, const SsSource *input, int frame,
                               SsFrame **picture);
/* The input's depth, with what stands upright in it. */
SsImage *ss_overlay_depth(SsWork *work, const SsOverlay *overlay, const SsSource *input, int frame);
