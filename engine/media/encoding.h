/*
 * This module chooses the container, codec and pixel format of an export, and converts pictures to that
 * format.
 */
#pragma once

#include "engine/media/clip.h"
#include "engine/media/frame.h"

#define SS_DEFAULT_QUALITY 80

/* Above this many pixels, encoders hold fewer frames. */
#define SS_LARGE_PICTURE 3000000

typedef struct {
    const char *muxer;   /* NULL for images */
    const char *encoder; /* NULL for images */
    enum AVCodecID image_codec;
    enum AVCodecID audio_codec; /* for sound that cannot be copied; none if the container is silent */
    enum AVPixelFormat pixel_format;
    SsColourFormat colour;         /* the tags to write */
    int quality;                   /* 0 to 100 */
    int64_t bit_rate, bit_reserve; /* a second, and how far it may run ahead of that; 0 goes by quality */
    bool has_small_sound;
} SsEncoding;

/* Whether a file with this extension can be written. */
bool ss_encoding_knows(const char *path);
/* `codec` may be NULL and `quality` negative, for the defaults. */
bool ss_encoding_choose(SsEncoding *encoding, const char *path, const char *codec, int quality,
                        const SsColourFormat *source, SsSize size, GError **error);
/* Whether a bit rate can be asked of it. */
bool ss_encoding_is_lossy(const SsEncoding *encoding);
/* Players guess an untagged matrix from the size, so an enlarged picture must state the one that it was read
 * with. */
void ss_encoding_state_matrix(SsEncoding *encoding);
/* The encoder's private options. The caller frees them. */
AVDictionary *ss_encoding_options(const SsEncoding *encoding, const SsBrightness *brightness, SsSize size);
/* Its pixels are not set. NULL if there is no memory. */
AVFrame *ss_encoding_blank_frame(const SsEncoding *encoding, SsSize size);
/* A picture as the encoder wants it, or NULL. Any thread. */
AVFrame *ss_encoding_make_frame(const SsEncoding *encoding, const SsFrame *picture,
                                const SsImage *light_table);
