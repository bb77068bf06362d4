/*
 * This module brings a clip into the document and analyses it, off the window's thread.
 */
#pragma once

#include "ui/model/document.h"

/* Takes the project over. The open one stays if this one fails. */
void ss_document_open(SsDocument *document, SsProject *project, bool is_saved);

/* Writes the demo first, unless it is there from before. */
void ss_document_open_demo(SsDocument *document);

void ss_document_analyse(SsDocument *document);

/* Solves anew with these settings and the present masks, and carries the edits over. The old solve
 * stays in use until then. */
void ss_document_analyse_again(SsDocument *document, const SsAnalysisSettings *settings);
