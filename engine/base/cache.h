/*
 * The frame cache keeps images under a byte budget, so that each result is made once. When it is full, the
 * image that has gone unused for longest leaves memory. If that one took longer to make than a trip to the
 * disk takes, it moves to the spill file; otherwise it is dropped. Any thread may use it.
 */
#pragma once

#include "engine/base/spill.h"

typedef struct SsCache SsCache;

/* Takes the spill file over. */
SsCache *ss_cache_new(size_t budget, SsSpill *spill);
void ss_cache_free(SsCache *cache);

/* A reference to the image, waiting if another thread is making it. NULL means that the caller
 * now has to make it, and must call ss_cache_put. */
SsImage *ss_cache_claim(SsCache *cache, SsCacheKey key);
/* The cache takes its own reference; NULL gives up the claim. `seconds` is what it would cost to make again.
 */
void ss_cache_put(SsCache *cache, SsCacheKey key, SsImage *image, double seconds);
/* Whether the image is in memory, on disk or being made. */
bool ss_cache_knows(SsCache *cache, SsCacheKey key);
size_t ss_cache_bytes(SsCache *cache);
