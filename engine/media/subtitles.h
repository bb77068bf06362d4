/*
 * This module carries a clip's subtitles into an export. They are copied if the container takes them; text is
 * otherwise converted to the container's own kind.
 */
#pragma once

#include "engine/media/audio.h"

typedef struct SsSubtitles SsSubtitles;

/* Takes the input over. Adds a stream to `output` for each track that it can hold, so call it before the
 * header is written. `left_out` is as for ss_metadata_carry. */
SsSubtitles *ss_subtitles_open(AVFormatContext *input, AVFormatContext *output, SsSpan span,
                               GPtrArray *left_out);
void ss_subtitles_free(SsSubtitles *subtitles);

/* Returns FFmpeg's status. `seconds` is on the source's timeline. */
int ss_subtitles_write_until(SsSubtitles *subtitles, double seconds);
/* So far. QuickTime's text shows one at a time, so each ends where the next begins. */
int ss_subtitles_count_shortened(const SsSubtitles *subtitles);
