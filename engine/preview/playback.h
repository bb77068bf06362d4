/*
 * Playback renders frames ahead of the player's playhead in the background, and keeps them under a byte
 * budget.
 */
#pragma once

#include "engine/preview/shown_frame.h"

typedef struct SsPlayback SsPlayback;

/* Takes the stage over. The range loops. The job hears of progress in tracking, and of notices. */
SsPlayback *ss_playback_new(SsScene *scene, SsStage *stage, SsWindow range, size_t budget, const SsJob *job);
/* Cancels the filling and waits for it. */
void ss_playback_free(SsPlayback *playback);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsPlayback, ss_playback_free)

/* Moves the playhead, and returns that frame if it is ready. Never blocks for long. */
SsShownFrame *ss_playback_get(SsPlayback *playback, int index, bool with_depth);
/* False, with the error, once filling has failed. */
bool ss_playback_is_healthy(SsPlayback *playback, GError **error);
/* Borrowed. */
const SsStage *ss_playback_stage(const SsPlayback *playback);
