#include "engine/base/spill.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "engine/base/record_packing.h"

#define BYTES_A_SECOND 2e8
#define SECONDS_AN_IMAGE 2e-4

typedef struct {
    SsCacheKey key;
    gint64 position; /* in all that was ever written; the file wraps it round */
    size_t bytes;
    GList link;
} Entry;

struct SsSpill {
    SsDevice *device;
    char *folder;
    gint64 limit;

    GMutex lock;
    int file; /* -1 until it is opened */
    gint64 end;
    GHashTable *entries;
    GQueue by_age; /* oldest first */
};

SsSpill *ss_spill_new(SsDevice *device, const char *folder, gint64 limit)
{
    SsSpill *spill = g_new(SsSpill, 1);
    *spill = (SsSpill){ss_device_ref(device), g_strdup(folder), limit, .file = -1,
                       .entries = ss_key_table_new(g_free)};
    g_mutex_init(&spill->lock);
    return spill;
}

void ss_spill_free(SsSpill *spill)
{
    if (spill->file >= 0) {
        close(spill->file);
    }
    g_hash_table_unref(spill->entries);
    g_mutex_clear(&spill->lock);
    ss_device_unref(spill->device);
    g_free(spill->folder);
    g_free(spill);
}

double ss_spill_seconds(size_t bytes)
{
    return SECONDS_AN_IMAGE + (double)bytes / BYTES_A_SECOND;
}

/* Returns the file, or -1 with a limit of nothing. */
static int open_file(const char *folder, gint64 *limit)
{
    g_autofree char *path = g_build_filename(folder, "spill-XXXXXX", NULL);
    g_mkdir_with_parents(folder, 0777);
    const int file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    struct statvfs disk;
    *limit = file >= 0 && g_unlink(path) == 0 && fstatvfs(file, &disk) == 0
                 ? MIN(*limit, (gint64)(disk.f_bavail * disk.f_frsize / 4))
                 : 0;
    return file;
}

gint64 ss_spill_room(const char *folder, gint64 limit)
{
    const int file = open_file(folder, &limit);
    if (file >= 0) {
        close(file);
    }
    return limit;
}

/* This and the next are called with the lock held. */
static void forget(SsSpill *spill, Entry *entry)
{
    if (entry) {
        g_queue_unlink(&spill->by_age, &entry->link);
        g_hash_table_remove(spill->entries, &entry->key);
    }
}

/* Returns the position. No entry straddles the file's end. */
static gint64 make_room(SsSpill *spill, gint64 bytes)
{
    const gint64 left = spill->limit - spill->end % spill->limit;
    const gint64 position = spill->end + (bytes > left ? left : 0);
    spill->end = position + bytes;
    for (Entry *oldest;
         (oldest = g_queue_peek_head(&spill->by_age)) && oldest->position < spill->end - spill->limit;) {
        forget(spill, oldest);
    }
    return position;
}

/* One in the older half is written again, so that what is still in use is not overwritten. */
static bool wants(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    if (spill->file < 0 && spill->limit > 0) {
        spill->file = open_file(spill->folder, &spill->limit);
    }
    const Entry *entry = g_hash_table_lookup(spill->entries, &key);
    return spill->limit > 0 && (!entry || entry->position < spill->end - spill->limit / 2);
}

void ss_spill_put(SsSpill *spill, SsCacheKey key, const SsRecord *record)
{
    g_autoptr(GBytes) packed = wants(spill, key) ? ss_record_pack(record) : NULL;
    const size_t bytes = packed ? g_bytes_get_size(packed) : 0;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    if (!packed || (gint64)bytes > spill->limit || ss_device_failure(spill->device)) {
        return;
    }
    forget(spill, g_hash_table_lookup(spill->entries, &key));
    const gint64 position = make_room(spill, (gint64)bytes);
    if (pwrite(spill->file, g_bytes_get_data(packed, NULL), bytes, position % spill->limit) ==
        (ssize_t)bytes) {
        Entry *entry = g_new(Entry, 1);
        *entry = (Entry){key, position, bytes, {entry}};
        g_queue_push_tail_link(&spill->by_age, &entry->link);
        g_hash_table_insert(spill->entries, &entry->key, entry);
    }
}

static GBytes *read_entry(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    const Entry *entry = g_hash_table_lookup(spill->entries, &key);
    if (!entry) {
        return NULL;
    }

    g_autofree void *packed = g_malloc(entry->bytes);
    return pread(spill->file, packed, entry->bytes, entry->position % spill->limit) == (ssize_t)entry->bytes
               ? g_bytes_new_take(g_steal_pointer(&packed), entry->bytes)
               : NULL;
}

SsRecord *ss_spill_get(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GBytes) packed = read_entry(spill, key);
    return packed ? ss_record_unpack(spill->device, packed) : NULL;
}

bool ss_spill_has(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    return g_hash_table_contains(spill->entries, &key);
}
