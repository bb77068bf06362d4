/*
 * A solve drifts, so two frames that are far apart may be misplaced by more than optical flow can find.
 * This module measures that shift from the pictures.
 */
#pragma once

#include "engine/motion/optical_flow.h"

/* The shift that brings the source best onto the target, or none if no shift is clearly better.
 * The masks, which may be NULL, are what must not be compared. */
SsPoint ss_drift_between(SsWork *work, SsFramePair pair, const SsImage *depth, const SsImage *target_mask,
                         const SsImage *source_mask);
