/*
 * This module lists, reads and encodes the image files of a numbered sequence.
 */
#pragma once

#include "engine/media/colour.h"

bool ss_is_image_name(const char *path);
/* The files of a folder, a pattern or one image, in frame order. In a folder with several
 * sequences, the longest. */
GPtrArray *ss_stills_list(const char *path, GError **error);
/* The same for files of any kind; NULL if there are none. */
GPtrArray *ss_sequence_files(const char *path, bool (*is_wanted)(const char *name));

/* Any thread. */
AVFrame *ss_still_read(const char *path, GError **error);
/* One PNG or TIFF file's bytes. NULL if the codec refuses the frame. */
AVPacket *ss_still_encode(enum AVCodecID codec, const AVFrame *frame, const SsColourFormat *colour);
