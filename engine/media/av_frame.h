/*
 * This module converts between FFmpeg's frames and ours.
 */
#pragma once

#include "engine/media/frame.h"

/* On the light table's device. NULL if the pixel format cannot be converted. `format` is the whole clip's. */
SsFrame *ss_frame_from_av(const AVFrame *frame, const SsColourFormat *format, const SsImage *light_table);
/* Fills one whose buffers, format, matrix and range are set. */
bool ss_frame_to_av(const SsFrame *frame, const SsImage *light_table, AVFrame *to);

SsColourFormat ss_colour_format_of(const AVFrame *frame);
/* From a display matrix, which may be NULL. */
SsOrientation ss_orientation_of(const int32_t matrix[9]);

/* So many times smaller each way; or NULL. */
AVFrame *ss_av_frame_shrunk(const AVFrame *frame, int times);
/* In the middle of a black frame of this size; or NULL. */
AVFrame *ss_av_frame_padded(const AVFrame *frame, SsSize size);
