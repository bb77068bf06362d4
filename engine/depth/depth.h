/* Depth for the footage's frames. A depth map has the layers SS_DEPTH_INVERSE and SS_DEPTH_CONFIDENCE. */
#pragma once

#include "engine/scene/stage.h"

/* As given, or else as found. The cameras must be known. */
SsImage *ss_depth_of_footage(SsWork *work, int frame);

/* By the scene's depth method, through both caches. */
SsImage *ss_depth_as_found(SsWork *work, int frame);
/* The same depth at a picture's size, with its edges on the picture's. */
SsImage *ss_depth_for_picture(SsImage *depth, SsImage *picture);
