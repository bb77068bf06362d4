/*
 * The film strip shows the clip from end to end: thumbnails, in and out points, keyframes, what is cached
 * or weakly tracked, and a pixel's samples.
 */
#pragma once

#include "ui/model/inspector.h"

#include <gtk/gtk.h>

#define SS_TYPE_FILM_STRIP (ss_film_strip_get_type())
G_DECLARE_FINAL_TYPE(SsFilmStrip, ss_film_strip, SS, FILM_STRIP, GtkDrawingArea)

/* Once. The two must outlive the widget. */
void ss_film_strip_bind(SsFilmStrip *self, SsPreview *preview, SsInspector *inspector);
void ss_film_strip_close(SsFilmStrip *self);
