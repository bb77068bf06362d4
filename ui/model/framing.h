/*
 * The window shows the whole picture, with a reframed shot's new frame over it. This module plans that
 * frame's path in the background, so that dragging it renders nothing.
 */
#pragma once

#include "ui/model/document.h"

/* A hash of all that the path depends on; 0 if there is none to plan. */
guint64 ss_document_framing_hash(SsDocument *document);
/* Queues that as outlining. */
void ss_document_plan_framing(SsDocument *document, int playhead);

/* In shares of the picture; round its middle until the path is known. Empty if nothing is reframed. */
SsBounds ss_document_framing(SsDocument *document, int frame);
/* The path's own centre, which pan and tilt count from. */
SsPoint ss_document_framing_centre(SsDocument *document, int frame);
