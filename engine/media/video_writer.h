/*
 * A video writer encodes a range of a clip's frames to a file, with their original timing, sound, subtitles
 * and tags.
 */
#pragma once

#include "engine/base/job.h"
#include "engine/media/encoding.h"
#include "engine/media/time_map.h"

typedef struct SsVideoWriter SsVideoWriter;

typedef struct {
    const char *path;
    const SsEncoding *encoding;
    const SsClipInfo *source;
    SsSize size;
    int first, last; /* of the frames that are written */

    const SsJob *job; /* hears of what is left out; may be NULL */
    bool strips_metadata;
    bool is_progressive;   /* even if the source is interlaced */
    const SsTimeMap *time; /* may be NULL */
    bool starts_fast;      /* its index comes first, so that it plays while it downloads */
} SsVideoPlan;

/* What the plan points to must outlive the writer. */
SsVideoWriter *ss_video_writer_open(const SsVideoPlan *plan, GError **error);
/* Frames come in order. */
bool ss_video_writer_add(SsVideoWriter *writer, int index, AVFrame *frame, GError **error);
/* Gives the file its name. Without this, freeing the writer leaves nothing behind. */
bool ss_video_writer_finish(SsVideoWriter *writer, GError **error);
void ss_video_writer_free(SsVideoWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsVideoWriter, ss_video_writer_free)
