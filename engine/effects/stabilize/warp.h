/*
 * The warp says where each pixel of a steadied frame lies in the frame as it was filmed. Cameras and depth
 * give most of it. What shake is left in the picture then, from a rolling shutter or a poor solve, is
 * measured and smoothed away in 2D.
 */
#pragma once

#include "engine/effects/stabilize/params.h"

/* A mesh. */
SsGrid *ss_steady_warp(SsWork *work, const SsSteadying *steadying, int frame);
