/*
 * Keeps a picture of the document at the playhead: first a sketch or a draft, at rest the final render, and
 * then the frames after it. Signals: "moved" (the playhead or its speed), "changed" (the frame or the
 * status), "cached", and "settled" (the playhead's frame is done).
 */
#pragma once

#include "engine/preview/shown_frame.h"
#include "ui/model/document.h"

#define SS_TYPE_PREVIEW (ss_preview_get_type())
G_DECLARE_FINAL_TYPE(SsPreview, ss_preview, SS, PREVIEW, GObject)

SsPreview *ss_preview_new(SsDocument *document);
void ss_preview_close(SsPreview *self);
SsDocument *ss_preview_document(SsPreview *self);

/* Clamped to the clip. Stops playback. */
void ss_preview_seek(SsPreview *self, int index);
int ss_preview_playhead(SsPreview *self);

/* Loops from in to out at this multiple of the clip's rate, or as fast as frames are made. 0 stops. */
void ss_preview_set_speed(SsPreview *self, int speed);
int ss_preview_speed(SsPreview *self);

void ss_preview_set_layers(SsPreview *self, bool with_depth, bool with_original);

/* Whether the viewer is zoomed in, and so wants every pixel of an enlarged picture. */
void ss_preview_set_view(SsPreview *self, bool is_close, SsBounds view);

/* May be NULL. */
SsShownFrame *ss_preview_frame(SsPreview *self);
bool ss_preview_has_cached(SsPreview *self, int index);

/* Whether the playhead's frame is done. */
bool ss_preview_is_idle(SsPreview *self);

/* Why the frame cannot be good; else NULL. */
const char *ss_preview_advice(SsPreview *self);
/* A word or two if the frame is not the finished one; else NULL. */
const char *ss_preview_status(SsPreview *self);

/* Borrowed until the next signal. NULL unless the stack changes time, and can be shown. */
const SsTimeMap *ss_preview_time(SsPreview *self);
/* The playhead among the frames that are written. */
int ss_preview_position(SsPreview *self);
