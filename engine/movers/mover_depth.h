/*
 * Stereo cannot measure what moves, so this module places it. A mover is as far away as the ground that it
 * stands on, and while it is off the ground its size in the picture says how that distance has changed.
 */
#pragma once

#include "engine/movers/scenery.h"

/* Of the middle of its body. `cast` may be NULL, here and below; with one, movers are the footage's. */
float ss_mover_inverse_depth(SsWork *work, const SsSource *input, const SsCast *cast, SsMover mover,
                             int frame);
/* 0 if there is none. */
float ss_largest_mover_inverse_depth(SsWork *work, const SsSource *input, const SsCast *cast, int frame);

/* A mover on one frame. */
typedef struct {
    SsOutline *outline;
    SsImage *matte;
    float inverse_depth;
} SsBody;

/* An empty list of them, which frees its own. */
GArray *ss_bodies_new(void);
void ss_bodies_sort(GArray *bodies);
/* The footage's, from the farthest on, with mattes at this size. */
GArray *ss_bodies_on(SsWork *work, const SsCast *cast, int frame, SsSize size);
/* The input's own small depth map, filled in where those spoil it. */
SsImage *ss_depth_behind_movers(SsWork *work, const SsSource *input, const GArray *bodies, int frame);
/* The scenery's, likewise; where it is measured, with its edges on those of the picture. */
SsImage *ss_scenery_behind_movers(SsWork *work, const SsSource *input, const SsCast *cast,
                                  const GArray *bodies, SsImage *picture, int frame);
/* Puts them into a depth map of their mattes' size. */
void ss_bodies_place(SsWork *work, const GArray *bodies, SsImage *depth, float focal);

/* The scenery's depth with the movers in it, for each of the input's pixels. */
SsImage *ss_depth_with_movers(SsWork *work, const SsSource *input, const SsCast *cast, int frame);
/* The same with 0 for the scenery, at any size. */
SsImage *ss_movers_alone(SsWork *work, const SsSource *input, int frame, SsSize size);
/* The input, with the movers in its depth. */
SsSource ss_source_with_movers(const SsSource *input);
