/*
 * This module knows what a clip's colour values mean.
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
    bool opponent; /* ours alone: 16-bit planes of opponent colour, which hold all that a picture can */
    bool floating; /* linear light, as in EXR */
} SsColourFormat;

/* "BT.601", "BT.709" or "BT.2020", whichever is nearest. */
const char *ss_matrix_name(enum AVColorSpace matrix);
bool ss_colour_format_is_hdr(const SsColourFormat *format);
/* Whether its primaries go well beyond BT.709's. */
bool ss_colour_format_is_wide(const SsColourFormat *format);
SsLevels ss_colour_levels(const SsColourFormat *format);
/* White is 1 on both sides of these. */
double ss_colour_to_light(const SsColourFormat *format, double coded);
double ss_srgb_from_light(double light);
/* The coded value that an entry of a light table is for. */
double ss_light_table_coded(const SsColourFormat *format, int entry);
/* See SS_LIGHT_TABLE_SIZE. */
SsImage *ss_light_table_new(SsDevice *device, const SsColourFormat *format);
/* One with no curve, for mattes and depth. */
SsImage *ss_data_table_new(SsDevice *device, const SsColourFormat *format);
