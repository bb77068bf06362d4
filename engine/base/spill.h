/*
 * The spill file holds images that no longer fit in memory but would be slow to make again. They are
 * compressed without loss into a ring, where the newest overwrite the oldest. The file has no name, so it
 * goes away with the program however that ends. Any thread may use it.
 */
#pragma once

#include "engine/base/hash.h"
#include "engine/base/images.h"

typedef struct SsSpill SsSpill;

/* Nothing is created until the first image comes. It takes no more than a quarter of the disk's free space.
 */
SsSpill *ss_spill_new(SsDevice *device, const char *folder, gint64 limit);
void ss_spill_free(SsSpill *spill);

/* About how long it takes to put an image of this size there and to get it back. */
double ss_spill_seconds(size_t bytes);

/* An image that cannot be written is forgotten. */
void ss_spill_put(SsSpill *spill, SsCacheKey key, const SsImage *image);
/* NULL if it was never put there, or has been overwritten. */
SsImage *ss_spill_get(SsSpill *spill, SsCacheKey key);
bool ss_spill_has(SsSpill *spill, SsCacheKey key);
