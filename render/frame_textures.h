/*
 * This module holds a frame as two textures, colour and depth. A card that drives the display fills their
 * pixel buffer in place; any other device goes through host memory.
 */
#pragma once

#include "engine/base/images.h"
#include "engine/base/job.h"

typedef struct SsFrameTextures SsFrameTextures;

/* The job hears, once, why a card's frames take the slow way. It must outlive the textures. */
SsFrameTextures *ss_frame_textures_new(const SsJob *job);
void ss_frame_textures_free(SsFrameTextures *textures);

/* All but the picture may be NULL; see SsPresent. */
void ss_frame_textures_update(SsFrameTextures *textures, const SsImage *picture, const SsImage *depth,
                              const SsImage *tint, const SsImage *light_table);
/* Colour to texture unit 0, depth to unit 1. */
void ss_frame_textures_bind(const SsFrameTextures *textures);
/* Whether the last update stayed on the card. */
bool ss_frame_textures_are_shared(const SsFrameTextures *textures);
