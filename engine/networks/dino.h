/*
 * DINOv2 (Oquab et al., 2023) describes each patch of a picture by a vector, so that patches of one thing are
 * alike even when it turns or bends.
 */
#pragma once

#include "engine/networks/layers.h"

#define SS_DINO_PATCH 14
#define SS_DINO_WIDTH 384

/* A row for each patch of `colours`, in reading order. Its sides are whole patches. NULL on failure. */
SsImage *ss_dino_describe(SsWork *work, const SsWeights *weights, const SsGrid *colours);
