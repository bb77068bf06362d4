/*
 * This module follows a surface away from the frame where it was pinned. The cameras predict each step, and
 * the frame before corrects that. Then the pinned frame itself does, so that nothing adds up.
 */
#pragma once

#include "engine/surfaces/surface.h"

typedef struct {
    SsHomography pose;
    SsHomography own_step; /* the last one, beyond what the cameras predicted */
    float slack;           /* in a view's cells: how far off it may be by now */
    float first_speed;     /* in those cells a frame, beside the pinned frame */
    float smears, speeds;  /* weighted sums, whose ratio is the shutter */
    bool is_disturbed;     /* something may be in front of it */
    bool is_lost;          /* it is in plain sight, and does not match */
} SsTrackedSurface;

/* The frame must be in the key's take. False on failure. */
bool ss_surface_track(SsWork *work, const SsSurface *surface, int frame, SsTrackedSurface *tracked);
/* Whether that would return at once. */
bool ss_surface_is_tracked(SsWork *work, const SsSurface *surface, int frame);
/* The share of a frame's time for which the shutter seems to be open. */
float ss_tracked_shutter(const SsTrackedSurface *tracked);

/* Its view of a source on the key's frame, with all that hides it there unseen. NULL on failure. */
SsGrid *ss_surface_reference(SsWork *work, const SsSurface *surface, const SsSource *source);
