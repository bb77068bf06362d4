/*
 * A cover is what must be hidden of one layer. It errs on the large side: it is convex, takes in the frames
 * on either side, grows where the outline is in doubt, and bridges frames where that is lost.
 */
#pragma once

#include "engine/effects/stage.h"

typedef struct {
    SsImage *mask;   /* at the size that was asked for */
    SsBounds bounds; /* round the thing itself, in that size's pixels */
    bool is_in_doubt;
} SsCover;

/* One for each layer that the stage's effect hides on this frame. The list frees its own. */
GArray *ss_covers_of(SsWork *work, const SsStage *stage, const SsSource *input, int frame);
