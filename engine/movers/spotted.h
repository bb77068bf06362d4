/*
 * This module spots what moves on one frame, for someone to choose from. Unlike a census it follows nothing,
 * and it never fetches the model.
 */
#pragma once

#include "engine/frames/work.h"

typedef struct {
    char *subject; /* as --subject takes it */
    SsOutline *outline;
} SsSpotted;

/* SsSpotted, from the thickest down. It needs the cameras. */
GArray *ss_spot_movers(SsWork *work, int frame);
