/*
 * A placement is where an overlay lies on one frame. Between two keys of its pin, it is followed from both
 * and passes from one to the other.
 */
#pragma once

#include "engine/surfaces/overlay.h"
#include "engine/surfaces/tracking.h"

typedef struct {
    SsSurface surface;        /* of the nearest key */
    SsFooting footing;        /* that key's */
    SsTrackedSurface tracked; /* from it, but with the pose that all keys give */
    SsLens lens;              /* at the clip's size */
    SsWindow take;
} SsPlacement;

/* False in a shot with no key, and on failure. */
bool ss_overlay_place(SsWork *work, const SsOverlay *overlay, int frame, SsPlacement *placement);
