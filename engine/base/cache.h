/* Images kept under a byte budget, least recently used out first. Any thread. */
#pragma once

#include "engine/base/images.h"

typedef struct SsCache SsCache;

typedef struct {
    guint64 owner;  /* a hash of everything the image depends on */
    uintptr_t kind; /* the function that makes it */
    int frame;
    int variant;
} SsCacheKey;

SsCache *ss_cache_new(size_t budget);
void ss_cache_free(SsCache *cache);

/* A reference to the image, waiting if another thread is making it. NULL means that the caller
 * now has to make it, and must call ss_cache_put. */
SsImage *ss_cache_claim(SsCache *cache, SsCacheKey key);
/* NULL gives up the claim. The cache takes its own reference. */
void ss_cache_put(SsCache *cache, SsCacheKey key, SsImage *image);
/* Whether the image is there or being made. */
bool ss_cache_knows(SsCache *cache, SsCacheKey key);
size_t ss_cache_bytes(SsCache *cache);

guint64 ss_hash_bytes(guint64 seed, const void *bytes, size_t size);
guint64 ss_hash_text(guint64 seed, const char *text);
