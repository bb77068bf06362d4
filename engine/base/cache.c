#include "engine/base/cache.h"

typedef struct {
    SsCacheKey key;
    SsRecord *record; /* NULL while it is being made, or is on its way to or from the disk */
    bool is_costly;
    GList link;
} Entry;

struct SsCache {
    GMutex lock;
    GCond changed;
    GHashTable *entries;
    GQueue by_use; /* most recent first */
    size_t bytes, budget;
    SsSpill *spill;
};

static void free_entry(void *data)
{
    ss_record_unref(((Entry *)data)->record);
    g_free(data);
}

SsCache *ss_cache_new(size_t budget, SsSpill *spill)
{
    SsCache *cache = g_new0(SsCache, 1);
    g_mutex_init(&cache->lock);
    g_cond_init(&cache->changed);
    cache->entries = ss_key_table_new(free_entry);
    cache->spill = spill;
    cache->budget = budget;
    return cache;
}

void ss_cache_free(SsCache *cache)
{
    g_hash_table_unref(cache->entries);
    ss_spill_free(cache->spill);
    g_cond_clear(&cache->changed);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

static SsRecord *claim_in_memory(SsCache *cache, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    Entry *entry;
    while ((entry = g_hash_table_lookup(cache->entries, &key)) && !entry->record) {
        g_cond_wait(&cache->changed, &cache->lock);
    }
    if (entry) {
        g_queue_unlink(&cache->by_use, &entry->link);
        g_queue_push_head_link(&cache->by_use, &entry->link);
        return ss_record_ref(entry->record);
    }
    entry = g_new0(Entry, 1);
    entry->key = key;
    entry->link.data = entry;
    g_hash_table_insert(cache->entries, &entry->key, entry);
    return NULL;
}

SsRecord *ss_cache_claim(SsCache *cache, SsCacheKey key)
{
    SsRecord *record = claim_in_memory(cache, key);
    if (!record && (record = ss_spill_get(cache->spill, key))) {
        ss_cache_put(cache, key, record, true);
    }
    return record;
}

/* Entered and left with the lock held. Threads that want the record wait until it is on disk. */
static void evict_oldest(SsCache *cache)
{
    Entry *oldest = g_queue_pop_tail_link(&cache->by_use)->data;
    g_autoptr(SsRecord) record = g_steal_pointer(&oldest->record);
    cache->bytes -= ss_record_bytes(record);
    if (oldest->is_costly) {
        g_mutex_unlock(&cache->lock);
        ss_spill_put(cache->spill, oldest->key, record);
        g_mutex_lock(&cache->lock);
        g_cond_broadcast(&cache->changed);
    }
    g_hash_table_remove(cache->entries, &oldest->key);
}

void ss_cache_put(SsCache *cache, SsCacheKey key, const SsRecord *record, bool is_costly)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    g_cond_broadcast(&cache->changed);
    if (!record) {
        g_hash_table_remove(cache->entries, &key);
        return;
    }
    Entry *entry = g_hash_table_lookup(cache->entries, &key);
    entry->record = ss_record_ref(record);
    entry->is_costly = is_costly;
    g_queue_push_head_link(&cache->by_use, &entry->link);
    cache->bytes += ss_record_bytes(record);
    while (cache->bytes > cache->budget) {
        evict_oldest(cache);
    }
}

void ss_cache_retire(SsCache *cache, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    Entry *entry = g_hash_table_lookup(cache->entries, &key);
    if (entry && entry->record) {
        cache->bytes -= ss_record_bytes(entry->record);
        g_queue_unlink(&cache->by_use, &entry->link);
        g_hash_table_remove(cache->entries, &key);
    }
}

SsCacheState ss_cache_state(SsCache *cache, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    const Entry *entry = g_hash_table_lookup(cache->entries, &key);
    if (entry) {
        return entry->record ? SS_CACHE_READY : SS_CACHE_UNDER_WAY;
    }
    return ss_spill_has(cache->spill, key) ? SS_CACHE_READY : SS_CACHE_MISSING;
}

size_t ss_cache_bytes(SsCache *cache)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    return cache->bytes;
}

size_t ss_cache_budget(const SsCache *cache)
{
    return cache->budget;
}
