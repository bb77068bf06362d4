/*
 * These are the last steps in finding any outline. They take logits, which are positive inside the subject,
 * drop the stray parts and move the edge onto the picture's.
 */
#pragma once

#include "engine/frames/crop.h"
#include "engine/shapes/outlines.h"

#define SS_SURE_LOGIT 4.0F
/* Of the subject's size: parts this near are its own, seen on the other side of something thin. */
#define SS_NARROW_GAP 0.12F

/* A grid for the outline of something with these bounds. */
SsGrid *ss_edge_grid_round(SsWork *work, SsBounds bounds);

/* Keeps the connected parts that touch where `expected` is above `level`, or within `gap` of such a part.
 * With no such part, or no `expected`, the strongest part stands in for them. */
void ss_edge_keep_parts(SsGrid *logits, const SsGrid *expected, float level, float gap);

SsOutline *ss_edge_finish(SsWork *work, int frame, const SsGrid *logits);

/* The same for the segmenter's logits, whose edge is on the picture's already. */
SsOutline *ss_edge_of_proposal(SsWork *work, int frame, const SsGrid *logits);
