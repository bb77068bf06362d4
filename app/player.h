/*
 * The player shows a project full screen, for reviewing it without the editor.
 */
#pragma once

#include "engine/preview/playback.h"

/* Returns when the user leaves or the job is cancelled. */
bool ss_player_run(SsScene *scene, SsPlayback *playback, SsWindow range, const SsJob *job, GError **error);
