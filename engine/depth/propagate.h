/*
 * The plane sweep runs on anchor frames only, and this module propagates its depth to the others. Every
 * frame, an anchor too, blends the three nearest anchors with weights that change smoothly in time, so
 * depth does not flicker and needs no earlier frame. The paper's method sweeps every frame.
 */
#pragma once

#include "engine/frames/source.h"

SsImage *ss_depth_propagate(SsWork *work, const SsSource *footage, int frame);
