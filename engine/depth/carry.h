/*
 * Only anchor frames are swept. Every frame, anchors too, blends the three nearest anchors' depth
 * with weights that change smoothly in time, so depth does not flicker and needs no earlier frame.
 */
#pragma once

#include "engine/scene/stage.h"

SsImage *ss_depth_carry_from_anchors(SsWork *work, const SsStage *footage, int frame);
