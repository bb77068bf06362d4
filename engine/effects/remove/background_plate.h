/*
 * A background plate is the area round a frame's hole, with the hole replaced by what lies behind it. Anchors
 * lie 6 to 12 frames apart. The first anchor searches its whole shot and invents what no frame saw; each
 * later one halves the gap between two that are done, and samples their plates as it samples frames. So
 * nothing is invented twice, a frame costs the same in a shot of any length, and the result does not depend
 * on which frames are rendered.
 */
#pragma once

#include "engine/effects/remove/params.h"

/* The stage's input with the regions gone, to the degree `opacity` leaves them. */
SsFrame *ss_background_frame(SsWork *work, const SsStage *stage, int frame, float opacity);
/* The stage, keyed by what its plates depend on. */
SsStage ss_background_stage(const SsStage *stage);
