/*
 * The frame cache keeps records under a byte budget, so that each result is made once. When it is full, the
 * record that has gone unused for longest leaves memory: to the spill file if it is costly, and else for
 * good. Any thread may use it.
 */
#pragma once

#include "engine/base/spill.h"

typedef struct SsCache SsCache;

/* Takes the spill file over. */
SsCache *ss_cache_new(size_t budget, SsSpill *spill);
void ss_cache_free(SsCache *cache);

/* A reference to the record, waiting if another thread is making it. NULL means that the caller
 * now has to make it, and must call ss_cache_put. */
SsRecord *ss_cache_claim(SsCache *cache, SsCacheKey key);
/* The cache takes its own reference; NULL gives up the claim. */
void ss_cache_put(SsCache *cache, SsCacheKey key, const SsRecord *record, bool is_costly);
/* Drops it from memory, since it has served its purpose. */
void ss_cache_retire(SsCache *cache, SsCacheKey key);

typedef enum { SS_CACHE_MISSING, SS_CACHE_UNDER_WAY, SS_CACHE_READY } SsCacheState;
/* What is on disk counts as ready. */
SsCacheState ss_cache_state(SsCache *cache, SsCacheKey key);
size_t ss_cache_bytes(SsCache *cache);

size_t ss_cache_budget(const SsCache *cache);
