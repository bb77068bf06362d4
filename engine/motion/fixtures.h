/*
 * A fixture is what is fixed to the screen and no part of the scene: a logo, a clock or a burnt-in subtitle.
 * It shows as sharp edges that keep their pixels while the scene's move, so a still camera has none, and
 * needs none.
 */
#pragma once

#include "engine/frames/source.h"

/* A mask at the source's size. NULL if the frame has none, and on failure. */
SsImage *ss_fixtures_on(SsWork *work, const SsSource *source, int frame);
/* The fixtures and the bars, united with `mask`, which may be NULL. NULL if there is none of them. */
SsImage *ss_mask_with_screen(SsWork *work, const SsSource *source, int frame, const SsImage *mask);
/* The source's frame, with the scene round its fixtures spread over them. */
SsFrame *ss_frame_without_fixtures(SsWork *work, const SsSource *source, int frame);
