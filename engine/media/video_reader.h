/*
 * A video reader gives any frame of a video file exactly, by seeking to a keyframe and decoding from there.
 */
#pragma once

#include "engine/media/video_index.h"

typedef struct SsVideoReader SsVideoReader;

/* Reads through the file once, without decoding unless its timestamps are unusable. */
SsVideoReader *ss_video_reader_open(const char *path, int threads, GError **error);
void ss_video_reader_free(SsVideoReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsVideoReader, ss_video_reader_free)

const SsVideoIndex *ss_video_reader_index(const SsVideoReader *reader);
/* Any thread. The caller frees the frame. */
AVFrame *ss_video_reader_get(SsVideoReader *reader, int index, GCancellable *cancel, GError **error);

/* See ss_clip_first_on_way. */
int ss_video_reader_first_on_way(SsVideoReader *reader, int index);
/* See ss_clip_tell_of_damage. */
int ss_video_reader_count_damaged(SsVideoReader *reader, int *first);
