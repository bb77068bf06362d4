/*
 * This module finds the homography between two views of one surface, from their texture alone. Blocks that
 * disagree count for nothing, so a passer-by or a shadow does not pull it; and where there is no texture, it
 * stays as it was predicted.
 */
#pragma once

#include "engine/surfaces/view.h"

#define SS_TEXTURE_LEVELS 4

/* A view's local contrast, and where that can be trusted, on a pyramid. */
typedef struct {
    SsGrid *levels[SS_TEXTURE_LEVELS];
    int count;
} SsTexture;

SsTexture ss_texture_of(const SsGrid *view);
void ss_texture_clear(SsTexture *texture);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(SsTexture, ss_texture_clear)

typedef struct {
    SsHomography warp; /* from the first's positions to the second's */
    float seen;        /* the share of the blocks that both show */
    float textured;    /* of those: the share in which the first has detail */
    float agreeing;    /* and in which the second has the same */
    int clashes;       /* blocks in which they plainly differ */
} SsMatch;

/* `slack` is how far the views may be apart, in cells. */
SsMatch ss_textures_match(const SsTexture *first, const SsTexture *second, float slack);
/* Their correlation on the coarsest level, at the best small shift. */
float ss_textures_likeness(const SsTexture *first, const SsTexture *second);

/* In cells: how much more the second is smeared along a direction, of length 1. */
float ss_textures_smear(const SsTexture *first, const SsTexture *second, SsPoint direction, float most);
/* `smear` is in cells. */
SsGrid *ss_view_smeared(const SsGrid *view, SsPoint smear);
