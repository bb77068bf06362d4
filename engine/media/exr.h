/*
 * This module writes OpenEXR files, and reads what FFmpeg's decoder passes over. Their colour is linear and
 * multiplied by alpha.
 */
#pragma once

#include "engine/media/clip.h"

typedef struct {
    char *name;
    const float *values; /* borrowed */
    int row_bytes;
} SsExrChannel;

/* An empty list of them, which frees their names. */
GArray *ss_exr_channels_new(void);
/* R, G, B and any A of a frame of planar floats, each after "LAYER." unless that is NULL. */
void ss_exr_add_colour(GArray *channels, const char *layer, const AVFrame *frame);
/* Such a frame's green, under this name. */
void ss_exr_add_data(GArray *channels, const char *name, const AVFrame *frame);
/* One file's bytes, or NULL. `source` may be NULL; it gives the primaries. */
AVPacket *ss_exr_encode(const GArray *channels, SsSize size, AVRational pixel_aspect,
                        const SsClipInfo *source);

/* Sets the clip's chromaticities, and its primaries if they have a name. */
void ss_exr_read_primaries(const char *path, SsClipInfo *info);
