/*
 * This module turns what an export is for into its size, codec and bit rate.
 */
#pragma once

#include "engine/media/encoding.h"

typedef enum { SS_PURPOSE_ANY, SS_PURPOSE_SHARE, SS_PURPOSE_EDIT, SS_PURPOSE_ARCHIVE } SsPurpose;
extern const char *const ss_purpose_names[];

/* All zero leaves the picture as it is. */
typedef struct {
    SsPurpose purpose;
    SsSize size;      /* in square pixels; a side of 0 follows from the other */
    int64_t bit_rate; /* of the picture, a second */
    size_t file_size; /* bytes, at most */
    bool wants_hardware;
} SsDelivery;

/* "1920x1080", "1920x" or "x1080". */
bool ss_delivery_parse_size(const char *text, SsSize *size);
/* "8M", "800k" or plain bits. */
bool ss_delivery_parse_bit_rate(const char *text, int64_t *bit_rate);

/* A picture that is scaled to `picture` lies in the middle of a frame of `size`. */
typedef struct {
    SsSize size, picture;
    AVRational pixel_aspect;
} SsFit;

SsFit ss_delivery_fit(const SsDelivery *delivery, SsSize rendered, AVRational pixel_aspect);
/* As the encoder wants it. NULL if there is no memory. */
AVFrame *ss_fit_frame(SsFit fit, const SsEncoding *encoding, const SsFrame *frame,
                      const SsImage *light_table);

/* What the purpose implies, where `codec` is NULL or `quality` negative. */
bool ss_delivery_choose(const SsDelivery *delivery, SsEncoding *encoding, const char *path, const char *codec,
                        int quality, const SsColourFormat *colour, SsSize size, GError **error);
/* Sets the encoding's bit rate, if one is asked for or follows from the file's size. */
bool ss_delivery_set_rate(const SsDelivery *delivery, SsEncoding *encoding, const char *path, double seconds,
                          int sound_channels, GError **error);
