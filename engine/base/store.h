/*
 * The store is the analysis cache on disk. It has a folder for each clip, and a compressed, checksummed
 * file for each result. Files appear whole or not at all, so programs can share a store and anyone can
 * delete it. Any thread may use it.
 */
#pragma once

#include "engine/base/error.h"

typedef struct SsStore SsStore;

/* The cache folder's 8 GiB are shared between the store and the spill file. */
#define SS_STORE_LIMIT ((gint64)6 << 30)
#define SS_SPILL_LIMIT ((gint64)2 << 30)

/* `key` is 32 hexadecimal digits. Drops the least recently used clips while `root` is over `limit`. */
SsStore *ss_store_open(const char *root, const char *key, gint64 limit);
void ss_store_free(SsStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SsStore, ss_store_free)

/* NULL if it is missing, damaged, or not of this size. The caller frees it. */
void *ss_store_load(SsStore *store, const char *name, size_t size);
/* The same, of whatever size it was saved with. */
GBytes *ss_store_load_bytes(SsStore *store, const char *name);
/* Without reading it, so it may yet prove damaged. */
bool ss_store_has(const SsStore *store, const char *name);
bool ss_store_save(SsStore *store, const char *name, const void *data, size_t size, GError **error);
