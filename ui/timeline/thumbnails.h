/* Small pictures from all over the clip, read apart from the scene's decoder. Signal: "changed". */
#pragma once

#include "ui/model/document.h"

#include <cairo.h>

#define SS_TYPE_THUMBNAILS (ss_thumbnails_get_type())
G_DECLARE_FINAL_TYPE(SsThumbnails, ss_thumbnails, SS, THUMBNAILS, GObject)

SsThumbnails *ss_thumbnails_new(SsDocument *document);
void ss_thumbnails_close(SsThumbnails *self);

/* The one nearest to a share of the clip's length; NULL if it is not read yet. */
cairo_surface_t *ss_thumbnails_get(SsThumbnails *self, float share);
