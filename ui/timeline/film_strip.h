/*
 * The film strip shows a stretch of the clip: a ruler, in and out points, markers, thumbnails, the waveform,
 * what is rendered or in doubt, and a pixel's samples.
 */
#pragma once

#include "ui/model/inspector.h"
#include "ui/model/soundtrack.h"

#include <gtk/gtk.h>

#define SS_TYPE_FILM_STRIP (ss_film_strip_get_type())
G_DECLARE_FINAL_TYPE(SsFilmStrip, ss_film_strip, SS, FILM_STRIP, GtkDrawingArea)

/* Once. The three must outlive the widget. */
void ss_film_strip_bind(SsFilmStrip *self, SsPreview *preview, SsInspector *inspector,
                        SsSoundtrack *soundtrack);
void ss_film_strip_close(SsFilmStrip *self);

/* The stretch that it shows, in frames, for a scroll bar. */
GtkAdjustment *ss_film_strip_stretch(SsFilmStrip *self);
/* Round the playhead. */
void ss_film_strip_zoom(SsFilmStrip *self, double factor);
void ss_film_strip_show_timecode(SsFilmStrip *self, bool shows_timecode);
