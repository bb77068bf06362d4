/*
 * This module draws text on a dark panel, as pixels for ss_renderer_draw_overlay.
 */
#pragma once

#include "engine/base/images.h"

typedef struct {
    void *pixels;
    SsSize size;
} SsCaption;

/* `text` is plain text; a tab starts a second column. `height` is a line's, in pixels. */
SsCaption ss_caption_new(const char *text, int height);
void ss_caption_clear(SsCaption *caption);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsCaption, ss_caption_clear)
