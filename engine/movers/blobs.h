/*
 * A blob is a connected patch of a frame's evidence of motion. This module's grids cover the whole picture.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/subject.h"

/* Of the picture: anything larger is the scene, badly tracked. */
#define SS_LARGEST_MOVER 0.5F

/* As ss_motion_evidence, with narrow gaps closed. */
SsGrid *ss_evidence_on(SsWork *work, const SsSource *input, int frame);
/* The share of the area in which something plainly moves on this frame. It runs no network. */
float ss_share_moving(SsWork *work, const SsSource *input, int frame, SsBounds area);
/* 1 on the blob that holds the point. */
SsGrid *ss_blob_at(const SsGrid *evidence, SsPoint point);
/* The scene's subject for a thing that was found; NULL for empty bounds. */
const SsSubject *ss_subject_in(SsWork *work, int frame, SsBounds thing);
