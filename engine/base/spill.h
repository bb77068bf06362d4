/*
 * The spill file holds records that no longer fit in memory but would be slow to make again. They are
 * compressed without loss into a ring, where the newest overwrite the oldest. The file has no name, so it
 * goes away with the program however that ends. Any thread may use it.
 */
#pragma once

#include "engine/base/hash.h"
#include "engine/base/record.h"

typedef struct SsSpill SsSpill;

/* Nothing is created until the first record comes. It takes no more than a quarter of the disk's free space.
 */
SsSpill *ss_spill_new(SsDevice *device, const char *folder, gint64 limit);
void ss_spill_free(SsSpill *spill);

/* The bytes that one in this folder could take. */
gint64 ss_spill_room(const char *folder, gint64 limit);
/* About how long it takes to put a record of this size there and to get it back. */
double ss_spill_seconds(size_t bytes);

/* A record that cannot be written is forgotten. */
void ss_spill_put(SsSpill *spill, SsCacheKey key, const SsRecord *record);
/* NULL if it was never put there, or has been overwritten. */
SsRecord *ss_spill_get(SsSpill *spill, SsCacheKey key);
bool ss_spill_has(SsSpill *spill, SsCacheKey key);
