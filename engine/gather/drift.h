/* Finds how far the solve has drifted between two frames that are a long way apart. */
#pragma once

#include "engine/gather/nodes.h"

/* The shift that brings the source best onto the target, or none if no shift is clearly better.
 * The masks, which may be NULL, are what must not be compared. */
SsPoint ss_drift_between(SsWork *work, SsFramePair pair, const SsImage *depth, const SsImage *target_mask,
                         const SsImage *source_mask);
