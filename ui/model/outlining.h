/*
 * This module finds the project's layers in the background, between the in and out points: it outlines the
 * subjects, and places those that a lens needs.
 */
#pragma once

#include "engine/subjects/progress.h"
#include "ui/model/preview.h"

/* From now on. */
void ss_keep_outlining(SsPreview *preview);

/* Until the cameras are known, only the frame of its rectangle. */
SsWindow ss_document_subject_shot(SsDocument *document, const SsSubject *subject);

/* Whether a removal of this layer may have left a trace on the frame. For NULL: whether any has, or any layer
 * is lost or in doubt. */
bool ss_document_doubts(SsDocument *document, const SsRegion *layer, int frame);
