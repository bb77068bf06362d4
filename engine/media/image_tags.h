/*
 * This module reads and writes the two tags of image files that FFmpeg 5 passes over: what a TIFF's alpha
 * means, and a PNG's primaries and transfer curve (its cICP chunk).
 */
#pragma once

#include "engine/media/colour.h"

/* Gives a decoded frame its file's tags, and colour that is not multiplied by alpha. */
void ss_image_tags_apply(const guint8 *bytes, size_t size, AVFrame *frame);
/* To a file that FFmpeg has encoded. False if there is no memory. */
bool ss_image_tags_add(AVPacket *file, enum AVCodecID codec, const SsColourFormat *colour);
