/*
 * This module turns a subject's outline into a soft mask at the picture's size. Near the edge each pixel's
 * colour decides, and that band is wider the faster the subject moves, so that it takes in the motion blur.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/subject.h"

/* It holds only the area round the subject. NULL on failure. */
SsImage *ss_outline_matte(SsWork *work, const SsOutline *outline, SsSize size);
/* The cameras must be known. */
SsImage *ss_subject_matte(SsWork *work, const SsSubject *subject, int frame, SsSize size);
