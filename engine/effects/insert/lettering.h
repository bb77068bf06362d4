/*
 * This module sets text, in any script. It is never read as markup.
 */
#pragma once

#include "engine/base/error.h"
#include "engine/base/images.h"

/* Whether the font is installed, and some font has each of the text's characters. */
bool ss_lettering_check(const char *text, const char *font, GError **error);
/* As artwork, in this light and cut to its ink. Emoji keep their colours. */
SsImage *ss_lettering_draw(SsDevice *device, const char *text, const char *font, const float light[3],
                           int widest);
