/*
 * These hashes name cached results. Chain them, with each one as the seed of the next, over everything that
 * a result depends on.
 */
#pragma once

#include <glib.h>
#include <stdint.h>

guint64 ss_hash_bytes(guint64 seed, const void *bytes, size_t size);
guint64 ss_hash_text(guint64 seed, const char *text);

typedef struct {
    guint64 owner;  /* a hash of everything the result depends on */
    uintptr_t kind; /* the function that makes it */
    int frame;
    int variant;
} SsCacheKey;

/* A table from SsCacheKey, which it does not own, to values that it does. */
GHashTable *ss_key_table_new(GDestroyNotify free_value);
