/* The full-screen review player. */
#pragma once

#include "engine/scene/playback.h"

/* Returns when the user leaves or the job is cancelled. */
bool ss_player_run(SsScene *scene, SsPlayback *playback, SsWindow range, const SsJob *job, GError **error);
