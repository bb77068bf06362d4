#include "engine/base/cache.h"

typedef struct {
    SsCacheKey key;
    SsImage *image; /* NULL while it is being made */
    GList link;
} Entry;

struct SsCache {
    GMutex lock;
    GCond changed;
    GHashTable *entries;
    GQueue by_use; /* most recent first */
    size_t bytes, budget;
};

/* FNV-1a. */
guint64 ss_hash_bytes(guint64 seed, const void *bytes, size_t size)
{
    guint64 hash = seed ^ 0xcbf29ce484222325U;
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const guint8 *)bytes)[i]) * 0x100000001b3U;
    }
    return hash;
}

guint64 ss_hash_text(guint64 seed, const char *text)
{
    return ss_hash_bytes(seed, text, strlen(text) + 1);
}

static guint hash_key(const void *key)
{
    return (guint)(ss_hash_bytes(0, key, sizeof(SsCacheKey)) >> 16);
}

static gboolean keys_equal(const void *first, const void *second)
{
    const SsCacheKey *a = first;
    const SsCacheKey *b = second;
    return a->owner == b->owner && a->kind == b->kind && a->frame == b->frame && a->variant == b->variant;
}

static void free_entry(void *data)
{
    ss_image_unref(((Entry *)data)->image);
    g_free(data);
}

SsCache *ss_cache_new(size_t budget)
{
    SsCache *cache = g_new0(SsCache, 1);
    g_mutex_init(&cache->lock);
    g_cond_init(&cache->changed);
    cache->entries = g_hash_table_new_full(hash_key, keys_equal, NULL, free_entry);
    cache->budget = budget;
    return cache;
}

void ss_cache_free(SsCache *cache)
{
    g_hash_table_unref(cache->entries);
    g_cond_clear(&cache->changed);
    g_mutex_clear(&cache->lock);
    g_free(cache);
}

SsImage *ss_cache_claim(SsCache *cache, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    Entry *entry;
    while ((entry = g_hash_table_lookup(cache->entries, &key)) && !entry->image) {
        g_cond_wait(&cache->changed, &cache->lock);
    }
    if (entry) {
        g_queue_unlink(&cache->by_use, &entry->link);
        g_queue_push_head_link(&cache->by_use, &entry->link);
        return ss_image_ref(entry->image);
    }
    entry = g_new0(Entry, 1);
    entry->key = key;
    entry->link.data = entry;
    g_hash_table_insert(cache->entries, &entry->key, entry);
    return NULL;
}

void ss_cache_put(SsCache *cache, SsCacheKey key, SsImage *image)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    g_cond_broadcast(&cache->changed);
    if (!image) {
        g_hash_table_remove(cache->entries, &key);
        return;
    }
    Entry *entry = g_hash_table_lookup(cache->entries, &key);
    entry->image = ss_image_ref(image);
    g_queue_push_head_link(&cache->by_use, &entry->link);
    cache->bytes += image->bytes;
    while (cache->bytes > cache->budget) {
        Entry *oldest = g_queue_pop_tail_link(&cache->by_use)->data;
        cache->bytes -= oldest->image->bytes;
        g_hash_table_remove(cache->entries, &oldest->key);
    }
}

bool ss_cache_knows(SsCache *cache, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    return g_hash_table_contains(cache->entries, &key);
}

size_t ss_cache_bytes(SsCache *cache)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&cache->lock);
    return cache->bytes;
}
