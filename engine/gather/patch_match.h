/*
 * PatchMatch (Barnes et al., 2009) finds, for every patch that touches a hole, a like one that does not. This
 * module alternates that search with repainting the hole from the patches found, on one level of a pyramid.
 */
#pragma once

#include "engine/base/grid.h"

#define SS_PATCH_SIDE 8
/* Patches are compared as bytes, eight to a cell. */
#define SS_PATCH_FEATURES 8
/* The first ones are repainted. The rest keep their values in the hole, and so guide the search. */
#define SS_PATCH_PAINTED 4

typedef struct {
    SsSize size;
    guint8 *features;
    guint8 *is_hole, *is_unusable; /* for each cell */
    /* For each cell as a patch's top left corner: */
    guint8 *is_source;
    int *matches; /* the source's cell, or -1 if the patch does not touch the hole */
    int *costs;
    GArray *sources, *targets; /* int: cells */
} SsPatchLevel;

/* `features` has SS_PATCH_FEATURES layers from 0 to 255. Cells count where the masks are above 0. */
SsPatchLevel *ss_patch_level_new(const SsGrid *features, const SsGrid *hole, const SsGrid *unusable);
void ss_patch_level_free(SsPatchLevel *level);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsPatchLevel, ss_patch_level_free)

/* Starts from the matches of a level half the size, or else from what the hole holds. There must be sources.
 */
void ss_patch_level_solve(SsPatchLevel *level, const SsPatchLevel *coarser, int rounds, GRand *random);
/* Of the patches that cover a cell, the best one's way to its source, in cells. */
void ss_patch_level_offset(const SsPatchLevel *level, int x, int y, int offset[2]);
