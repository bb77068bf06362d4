/*
 * This module blurs a frame's world and each of its movers apart, and lays them over each other through their
 * mattes.
 */
#pragma once

#include "engine/movers/mover_depth.h"

typedef enum { SS_OPENING_ROUND, SS_OPENING_HEXAGON, SS_OPENING_OCTAGON, SS_OPENING_OVAL } SsOpening;

typedef struct {
    SsFocus focus;
    float gain, largest; /* the blur's radius in pixels for each unit of inverse depth, and at most */
    float bloom;
    SsOpening opening;
} SsOptic;

typedef struct {
    SsImage *picture;
    SsImage *world; /* the picture, with what is behind the movers that lie before the focus */
    SsImage *depth; /* the scenery's, of any size */
    GArray *bodies; /* SsBody, from the farthest on */
    SsArea view;    /* that is wanted; empty for all */
} SsLensLayers;

void ss_lens_layers_clear(SsLensLayers *layers);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsLensLayers, ss_lens_layers_clear)

/* In the picture's pixels; above 0 before the focus. */
float ss_body_circle(const SsBody *body, const SsOptic *optic);
/* Whether it blurs enough, before the focus, for what it hides to show. */
bool ss_body_is_see_through(const SsBody *body, const SsOptic *optic);

SsImage *ss_defocus(SsWork *work, const SsLensLayers *layers, const SsOptic *optic);
