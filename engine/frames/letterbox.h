/*
 * The black bars of a letterboxed or pillarboxed frame are no part of the scene. This module finds them, so
 * that analysis and effects can leave them alone.
 */
#pragma once

#include "engine/frames/source.h"

/* What lies between the bars, in shares of the picture. */
SsBounds ss_content_shares(SsWork *work, const SsSource *source, int frame);
/* A mask of this size: the bars, united with `mask`, which may be NULL. NULL if there is neither. */
SsImage *ss_mask_with_bars(SsWork *work, const SsSource *source, SsSize size, int frame, const SsImage *mask);

/* For a caller that is about to drop the frame. */
void ss_bars_measure(SsWork *work, const SsSource *source, int frame);
