/*
 * This module keeps the document's subjects outlined. After each edit to one, its outlines spread along the
 * timeline in the background, from the frame that was edited.
 */
#pragma once

#include "engine/subjects/progress.h"
#include "ui/model/document.h"

/* Once, for as long as the document lives. */
void ss_document_keep_outlining(SsDocument *document);

/* The shot of a subject's rectangle. Until the cuts are known, that is its own frame. */
SsWindow ss_document_subject_shot(SsDocument *document, const SsSubject *subject);
