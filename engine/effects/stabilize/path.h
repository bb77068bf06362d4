/*
 * This module plans a calm path for the camera through each shot. The path gives way where the new view would
 * leave what nearby frames saw.
 */
#pragma once

#include "engine/effects/stabilize/params.h"

/* How far off, in frames, a border is looked for. */
#define SS_BORDER_REACH 20

/* Where the frame is filmed from anew, at the size of the steadying's frames. */
SsCamera ss_steady_camera(SsWork *work, const SsSteadying *steadying, int frame);
