/*
 * Inpainting invents the parts of a picture that no frame saw, from patches of the rest (Wexler et al., 2007,
 * with the texture features of Newson et al., 2014). The same input and seed always give the same result.
 */
#pragma once

#include "engine/base/grid.h"
#include "engine/base/images.h"

/* What is unknown. */
typedef struct {
    float pixels, depth;
    SsBounds bounds; /* empty if it is so shallow that a smooth fill will do */
} SsGap;

/* `weighted` has colours times a weight, then the weight, which is 0 where they are unknown. */
SsGap ss_gap_in(const SsImage *weighted);
/* The result has three layers. Patches come from the area that `weighted` holds, from a like `depth`, and
 * from nowhere that `unusable` is above 0; both may be NULL. */
SsImage *ss_inpaint(SsImage *weighted, SsGap gap, SsImage *depth, SsImage *unusable, guint32 seed);

/* A copy of a whole picture, with such colours where the mask is 1. */
SsImage *ss_picture_filled(const SsImage *picture, const SsImage *colours, const SsImage *mask,
                           float opacity);
