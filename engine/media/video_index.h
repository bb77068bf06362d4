/*
 * The index is what one pass over a video's packets tells: the time of each frame, where the keyframes are,
 * and the track's properties.
 */
#pragma once

#include "engine/media/video_decoder.h"

typedef struct {
    int64_t shown, decoded;
    int64_t position; /* bytes */
} SsKeyframe;

typedef struct {
    GArray *timestamps; /* int64_t: one for each frame in display order, then the last one's end */
    AVRational time_base, frame_rate, pixel_aspect;
    int audio_tracks;
    const char *codec;
    SsBrightness brightness;
    bool has_display_matrix;
    int32_t display_matrix[9];
    GArray *breaks;      /* SsClockBreak; the timestamps here are mended */
    bool is_interrupted; /* its recorder stopped before it could finish the file */
    GArray *keyframes;   /* SsKeyframe */
    bool counting;       /* the timestamps are unusable, so frames are found by counting from the first */
} SsVideoIndex;

/* From a decoder at its start, which it leaves anywhere. Clear the index even if this fails. */
bool ss_video_index_build(SsVideoIndex *index, SsVideoDecoder *decoder, GError **error);
void ss_video_index_clear(SsVideoIndex *index);

static inline int64_t ss_video_index_time(const SsVideoIndex *index, int frame)
{
    return g_array_index(index->timestamps, int64_t, frame);
}
