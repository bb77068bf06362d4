/*
 * The scenery's depth is the depth of everything but the movers. It is measured where there is parallax.
 * Where there is too little, level ground stands in for it, running up to a horizon at the height of the main
 * subject's head.
 */
#pragma once

#include "engine/movers/find.h"

typedef struct {
    float farthest, nearest; /* inverse depths */
} SsDepthRange;

/* How much of it is measured, from 0 to 1. With `cast`, which is for a lens, ground also stands in for
 * measured depth that has no believable relief behind a mover. They may be NULL, here and below. */
float ss_scenery_trust(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
/* A small depth map. */
SsImage *ss_scenery_depth(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
SsDepthRange ss_scenery_range(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
/* The inverse depth beyond which nothing is believed to be, nor focused on. */
float ss_scenery_nearest_focus(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
