/*
 * This object reads small pictures from all over the clip, with a decoder of its own so that it never slows
 * a render. It emits "changed".
 */
#pragma once

#include "ui/model/document.h"

#include <cairo.h>

#define SS_TYPE_THUMBNAILS (ss_thumbnails_get_type())
G_DECLARE_FINAL_TYPE(SsThumbnails, ss_thumbnails, SS, THUMBNAILS, GObject)

SsThumbnails *ss_thumbnails_new(SsDocument *document);
void ss_thumbnails_close(SsThumbnails *self);

/* The one nearest to a share of the clip's length; NULL if it is not read yet. */
cairo_surface_t *ss_thumbnails_get(SsThumbnails *self, float share);
