/*
 * The sketch of a removal paints its regions out from the frame itself, until other frames can be sampled.
 */
#pragma once

#include "engine/effects/stage.h"

extern const SsSketcher ss_removal_sketcher;
