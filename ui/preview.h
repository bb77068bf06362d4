/*
 * Keeps a picture of the document at the playhead: first the bare frame, then a draft, then the
 * final render. Signals: "moved" (the playhead, or play and pause) and "changed" (frame or status).
 */
#pragma once

#include "engine/scene/shown_frame.h"
#include "ui/document.h"

#define SS_TYPE_PREVIEW (ss_preview_get_type())
G_DECLARE_FINAL_TYPE(SsPreview, ss_preview, SS, PREVIEW, GObject)

SsPreview *ss_preview_new(SsDocument *document);
void ss_preview_close(SsPreview *self);
SsDocument *ss_preview_document(SsPreview *self);

/* Clamped to the clip. */
void ss_preview_seek(SsPreview *self, int index);
int ss_preview_playhead(SsPreview *self);
/* Plays at the clip's rate, or as fast as frames can be made. */
void ss_preview_set_playing(SsPreview *self, bool playing);
bool ss_preview_is_playing(SsPreview *self);
void ss_preview_set_with_depth(SsPreview *self, bool with_depth);

/* May be NULL. */
SsShownFrame *ss_preview_frame(SsPreview *self);
/* Why the frame is not the finished one yet, or NULL if it is. */
const char *ss_preview_status(SsPreview *self);
