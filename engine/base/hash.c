#include "engine/base/hash.h"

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

GHashTable *ss_key_table_new(GDestroyNotify free_value)
{
    return g_hash_table_new_full(hash_key, keys_equal, NULL, free_value);
}
