/*
 * These are the edits to a project that several widgets make. Each one tells the document of its change.
 */
#pragma once

#include "engine/movers/picks.h"
#include "ui/model/document.h"

/* Adds and selects it. NULL, after telling the user, if the stack is full. */
SsEffect *ss_edit_add_effect(SsDocument *document, const SsEffectType *type);
void ss_edit_delete_effect(SsDocument *document, int index);
void ss_edit_move_effect(SsDocument *document, int from, int to);

/* Selects an effect of this name, adding one unless there is one. */
SsEffect *ss_edit_reach_effect(SsDocument *document, const char *name);

/* Takes the region over, gives it to the selected effect or else to a Remove, and selects it. */
void ss_edit_add_region(SsDocument *document, SsRegion *region);
void ss_edit_add_mask_files(SsDocument *document, const char *path);
void ss_edit_delete_region(SsDocument *document, int index);

/* Takes the region over, and has an effect of this name work on it. With no name, the selected effect keeps
 * it. */
void ss_edit_use_layer(SsDocument *document, const char *effect_name, SsRegion *layer);

/* None for NULL, or for an effect with no lens. Returns their parameter's place, or -1. */
int ss_effect_picks(const SsEffect *effect, SsPicks *picks);
/* A pull has one point a frame, which this replaces. A surface has many, so there it replaces only one within
 * `reach` of the clip's pixels. */
void ss_edit_focus_on(SsDocument *document, SsPick pick, float reach);
/* Of the selected effect. */
void ss_edit_delete_focus_point(SsDocument *document, int frame);

/* Follows the selected shape's content from a frame to the in or the out point, as keyframes. */
void ss_edit_track_shape(SsDocument *document, int frame, int direction);

/* Moves the in point (-1) or the out point (1), and the other if it is in the way. */
void ss_edit_set_end(SsDocument *document, int which, int frame);

/* The frames from in to out. */
SsWindow ss_document_range(SsDocument *document);
