/*
 * This module brings the colours of another file, or one that the user typed, into a clip's light. White
 * stays the clip's diffuse white. Between two standard-range pictures the coded values stay too, as a viewer
 * shows both alike.
 */
#pragma once

#include "engine/media/clip.h"

typedef struct {
    SsImage *light_table; /* for the file's pictures */
    float primaries[9];   /* from that light to the clip's */
} SsColourMatch;

SsColourMatch ss_colour_match(SsDevice *device, const SsClipInfo *file, const SsClipInfo *clip);
void ss_colour_match_clear(SsColourMatch *match);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsColourMatch, ss_colour_match_clear)

/* A picture that was read with that table, as one of the clip's. */
SsImage *ss_colour_match_apply(const SsColourMatch *match, SsImage *picture, const SsImage *clip_table,
                               SsLevels clip_levels);

/* "#rrggbb", "#rgb" or a name from CSS. */
bool ss_colour_check(const char *text, GError **error);
/* Such an sRGB colour as the clip's light, with white at 255. */
void ss_colour_light(const char *text, const SsClipInfo *clip, float light[3]);
/* Of each of the clip's channels in luminance. */
void ss_colour_luminance_shares(const SsClipInfo *clip, float shares[3]);
