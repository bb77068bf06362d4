/* The black bars of a letterboxed or pillarboxed frame, which are no part of the scene. */
#pragma once

#include "engine/scene/stage.h"

/* A mask of the stage's size: the bars, united with `mask`, which may be NULL. NULL if there is neither. */
SsImage *ss_bars_added(SsWork *work, const SsStage *stage, int frame, const SsImage *mask);
