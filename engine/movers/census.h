/*
 * The census finds what moves in a shot without being told. It surveys a few frames of each stretch, and
 * follows whatever moves there and is not yet accounted for. So things compete for pixels, and a look-alike
 * becomes a mover of its own. A stretch's result does not depend on the other stretches.
 */
#pragma once

#include "engine/frames/source.h"
#include "engine/shapes/subject.h"

typedef struct {
    const SsSubject *subject; /* the scene's or a region's; NULL for none */
    SsWindow span;            /* the frames that it is followed through */
} SsMover;

typedef struct {
    SsMover movers[SS_MOST_MOVERS];
    int count;
} SsMovers;

typedef enum {
    SS_CENSUS_MAIN, /* the few largest on the stretch's middle frame, which is quick */
    SS_CENSUS_NEAR, /* those that come near one that is known, for as long as they stay near */
    SS_CENSUS_ALL,
} SsCensus;

/* The frames that share this one's census. */
SsWindow ss_census_stretch(SsWork *work, const SsSource *input, int frame);
/* Adds the movers of this frame's stretch that are not yet in the list, from the largest down. */
void ss_census_add(SsWork *work, const SsSource *input, int frame, SsCensus census, SsMovers *movers);
/* Whether it travels against the world. */
bool ss_outline_keeps_moving(SsWork *work, const SsOutline *outline);
