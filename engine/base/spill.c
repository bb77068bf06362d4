#include "engine/base/spill.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <zstd.h>

#define BYTES_A_SECOND 2e8
#define SECONDS_AN_IMAGE 2e-4
/* Elements that are filtered at once, within the processor's cache. */
#define RUN 4096

typedef struct {
    SsCacheKey key;
    SsImage shapes[SS_RECORD_IMAGES]; /* their planes' data is stale; no layers for none */
    size_t data_size;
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

/* Gathers the bytes of equal rank from neighbouring elements and keeps their differences, which compress far
 * better than the elements do. */
static void filter(guint8 *data, size_t count, size_t size)
{
    guint8 run[RUN * sizeof(SsPixel)];
    for (size_t first = 0; first < count; first += RUN, data += RUN * size) {
        const size_t length = MIN(RUN, count - first);
        memcpy(run, data, size);
        for (size_t i = size; i < length * size; i++) {
            run[i] = (guint8)(data[i] - data[i - size]);
        }
        for (size_t rank = 0; rank < size; rank++) {
            for (size_t i = 0; i < length; i++) {
                data[rank * length + i] = run[i * size + rank];
            }
        }
    }
}

static void unfilter(guint8 *data, size_t count, size_t size)
{
    guint8 run[RUN * sizeof(SsPixel)];
    for (size_t first = 0; first < count; first += RUN, data += RUN * size) {
        const size_t length = MIN(RUN, count - first);
        memcpy(run, data, length * size);
        for (size_t rank = 0; rank < size; rank++) {
            guint8 value = 0;
            for (size_t i = 0; i < length; i++) {
                value = (guint8)(value + run[rank * length + i]);
                data[i * size + rank] = value;
            }
        }
    }
}

static size_t count_elements(const SsImage *image)
{
    const SsPlane plane = image->plane;
    return (size_t)ss_area_width(plane.area) * (size_t)ss_area_height(plane.area) * (size_t)plane.layers;
}

static void append_packed(GByteArray *packed, const void *data, size_t size)
{
    const guint before = packed->len;
    g_byte_array_set_size(packed, before + (guint)ZSTD_compressBound(size));
    const size_t length = ZSTD_compress(packed->data + before, packed->len - before, data, size, 1);
    g_byte_array_set_size(packed, before + (ZSTD_isError(length) ? 0 : (guint)length));
}

/* One zstd frame for the data, and one for each image. */
static GBytes *pack(const SsRecord *record)
{
    GByteArray *packed = g_byte_array_new();
    append_packed(packed, record->data, record->size);
    for (SsImage *const *image = record->images; image < record->images + SS_RECORD_IMAGES; image++) {
        if (*image) {
            const size_t size = ss_element_size((*image)->element);
            g_autofree guint8 *elements = ss_image_read(*image);
            filter(elements, count_elements(*image), size);
            append_packed(packed, elements, count_elements(*image) * size);
        }
    }
    return g_byte_array_free_to_bytes(packed);
}

static bool take_packed(const char **packed, const char *end, void *data, size_t size)
{
    const size_t length = ZSTD_findFrameCompressedSize(*packed, (size_t)(end - *packed));
    *packed += ZSTD_isError(length) ? 0 : length;
    return !ZSTD_isError(length) && ZSTD_decompress(data, size, *packed - length, length) == size;
}

static SsRecord *unpack(SsDevice *device, const Entry *entry, const char *packed)
{
    const char *end = packed + entry->bytes;
    g_autoptr(SsRecord) record = ss_record_new(NULL, entry->data_size);
    bool is_whole = take_packed(&packed, end, record->data, record->size);
    for (int i = 0; i < SS_RECORD_IMAGES && is_whole; i++) {
        const SsImage *shape = &entry->shapes[i];
        const size_t size = ss_element_size(shape->element);
        g_autofree guint8 *elements = g_malloc(count_elements(shape) * size);
        if (elements && (is_whole = take_packed(&packed, end, elements, count_elements(shape) * size))) {
            unfilter(elements, count_elements(shape), size);
            record->images[i] = ss_image_new_in(device, shape->element, shape->plane.width,
                                                shape->plane.height, shape->plane.layers, shape->plane.area);
            record->images[i]->levels = shape->levels;
            ss_image_write(record->images[i], elements);
        }
    }
    return is_whole ? g_steal_pointer(&record) : NULL;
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
    g_autoptr(GBytes) packed = wants(spill, key) ? pack(record) : NULL;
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
        *entry = (Entry){key, .data_size = record->size, position, bytes, {entry}};
        for (int i = 0; i < SS_RECORD_IMAGES; i++) {
            const SsImage *image = record->images[i];
            entry->shapes[i] = image ? (SsImage){image->plane, image->levels, image->element} : (SsImage){0};
        }
        g_queue_push_tail_link(&spill->by_age, &entry->link);
        g_hash_table_insert(spill->entries, &entry->key, entry);
    }
}

static void *read_entry(SsSpill *spill, SsCacheKey key, Entry *copy)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    const Entry *entry = g_hash_table_lookup(spill->entries, &key);
    if (!entry) {
        return NULL;
    }
    *copy = *entry;
    g_autofree void *packed = g_malloc(entry->bytes);
    return pread(spill->file, packed, entry->bytes, entry->position % spill->limit) == (ssize_t)entry->bytes
               ? g_steal_pointer(&packed)
               : NULL;
}

SsRecord *ss_spill_get(SsSpill *spill, SsCacheKey key)
{
    Entry entry;
    g_autofree void *packed = read_entry(spill, key, &entry);
    return packed ? unpack(spill->device, &entry, packed) : NULL;
}

bool ss_spill_has(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    return g_hash_table_contains(spill->entries, &key);
}
