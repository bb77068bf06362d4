/*
 * This module knows what a clip's colour values mean, and converts between FFmpeg's frames and our
 * pictures.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/media/libav.h"

/* The tags are the file's own, "unspecified" included, so that they go out as they came in. */
typedef struct {
    enum AVColorSpace matrix;
    enum AVColorRange range;
    enum AVColorPrimaries primaries;
    enum AVColorTransferCharacteristic transfer;
    enum AVChromaLocation chroma_location;
    int bits;
    int halved_x, halved_y;
    bool rgb, alpha;
    bool floating; /* linear light, as in EXR */
} SsColourFormat;

SsColourFormat ss_colour_format_of(const AVFrame *frame);
bool ss_colour_format_is_hdr(const SsColourFormat *format);
SsLevels ss_colour_levels(const SsColourFormat *format);
/* See SS_LIGHT_TABLE_SIZE. */
SsImage *ss_light_table_new(SsDevice *device, const SsColourFormat *format);

/* NULL if the frame's pixel format cannot be converted. `format` is the whole clip's. */
SsImage *ss_picture_from_frame(const AVFrame *frame, const SsColourFormat *format,
                               const SsImage *light_table);
/* Fills a frame whose buffers, format, matrix and range are set. */
bool ss_picture_to_frame(const SsImage *picture, const SsImage *light_table, AVFrame *frame);

/* From a display matrix, which may be NULL. */
SsOrientation ss_orientation_of(const int32_t matrix[9]);
SsImage *ss_picture_upright(SsImage *stored, SsOrientation orientation);
