/*
 * These are the edits to what is pinned on surfaces: an insert's corners, and strokes of paint.
 */
#pragma once

#include "engine/effects/paint/strokes.h"
#include "engine/surfaces/pin.h"
#include "ui/model/document.h"

/* None for NULL, or for an effect that has no corners. Returns their parameter's place, or -1. */
int ss_effect_pin(const SsEffect *effect, SsPin *pin);
/* The frames (int) on which this parameter has corners or strokes. */
GArray *ss_effect_pinned_frames(const SsEffect *effect, int param);
/* Deletes those of one frame. */
void ss_effect_unpin(SsEffect *effect, int param, int frame);

/* Both work on the selected effect. Corners that cross are passed over. */
void ss_edit_pin(SsDocument *document, SsPinKey key);
void ss_edit_paint(SsDocument *document, const SsPaintedStroke *stroke);
