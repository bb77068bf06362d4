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
    SsImage shape;   /* its plane's data is stale */
    gint64 position; /* in all that was ever written; the file wraps it round */
    size_t bytes;
    GList link;
} Record;

struct SsSpill {
    SsDevice *device;
    char *folder;
    gint64 limit;

    GMutex lock;
    int file; /* -1 until it is opened */
    gint64 end;
    GHashTable *records;
    GQueue by_age; /* oldest first */
};

SsSpill *ss_spill_new(SsDevice *device, const char *folder, gint64 limit)
{
    SsSpill *spill = g_new(SsSpill, 1);
    *spill = (SsSpill){ss_device_ref(device), g_strdup(folder), limit, .file = -1,
                       .records = ss_key_table_new(g_free)};
    g_mutex_init(&spill->lock);
    return spill;
}

void ss_spill_free(SsSpill *spill)
{
    if (spill->file >= 0) {
        close(spill->file);
    }
    g_hash_table_unref(spill->records);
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
    return (size_t)image->plane.width * (size_t)image->plane.height * (size_t)image->plane.layers;
}

static GBytes *pack(const SsImage *image)
{
    const size_t size = ss_element_size(image->element);
    const size_t bytes = count_elements(image) * size;
    g_autofree guint8 *elements = ss_image_read(image);
    filter(elements, count_elements(image), size);
    g_autofree void *packed = g_malloc(ZSTD_compressBound(bytes));
    const size_t length = ZSTD_compress(packed, ZSTD_compressBound(bytes), elements, bytes, 1);
    return ZSTD_isError(length) ? NULL : g_bytes_new_take(g_steal_pointer(&packed), length);
}

static SsImage *unpack(SsDevice *device, const Record *record, const void *packed)
{
    const SsImage *shape = &record->shape;
    const size_t size = ss_element_size(shape->element);
    const size_t bytes = count_elements(shape) * size;
    g_autofree guint8 *elements = g_malloc(bytes);
    if (ZSTD_decompress(elements, bytes, packed, record->bytes) != bytes) {
        return NULL;
    }
    unfilter(elements, count_elements(shape), size);
    SsImage *image =
        ss_image_new(device, shape->element, shape->plane.width, shape->plane.height, shape->plane.layers);
    image->levels = shape->levels;
    ss_image_write(image, elements);
    return image;
}

/* This and the next two are called with the lock held. A failure sets the limit to nothing. */
static void open_file(SsSpill *spill)
{
    g_autofree char *path = g_build_filename(spill->folder, "spill-XXXXXX", NULL);
    g_mkdir_with_parents(spill->folder, 0777);
    spill->file = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);
    struct statvfs disk;
    spill->limit = spill->file >= 0 && g_unlink(path) == 0 && fstatvfs(spill->file, &disk) == 0
                       ? MIN(spill->limit, (gint64)(disk.f_bavail * disk.f_frsize / 4))
                       : 0;
}

static void forget(SsSpill *spill, Record *record)
{
    if (record) {
        g_queue_unlink(&spill->by_age, &record->link);
        g_hash_table_remove(spill->records, &record->key);
    }
}

/* Returns the position. No record straddles the file's end. */
static gint64 make_room(SsSpill *spill, gint64 bytes)
{
    const gint64 left = spill->limit - spill->end % spill->limit;
    const gint64 position = spill->end + (bytes > left ? left : 0);
    spill->end = position + bytes;
    for (Record *oldest;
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
        open_file(spill);
    }
    const Record *record = g_hash_table_lookup(spill->records, &key);
    return spill->limit > 0 && (!record || record->position < spill->end - spill->limit / 2);
}

void ss_spill_put(SsSpill *spill, SsCacheKey key, const SsImage *image)
{
    g_autoptr(GBytes) packed = wants(spill, key) ? pack(image) : NULL;
    const size_t bytes = packed ? g_bytes_get_size(packed) : 0;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    if (!packed || (gint64)bytes > spill->limit || ss_device_failure(spill->device)) {
        return;
    }
    forget(spill, g_hash_table_lookup(spill->records, &key));
    const gint64 position = make_room(spill, (gint64)bytes);
    if (pwrite(spill->file, g_bytes_get_data(packed, NULL), bytes, position % spill->limit) ==
        (ssize_t)bytes) {
        Record *record = g_new(Record, 1);
        *record = (Record){key, {image->plane, image->levels, image->element}, position, bytes, {record}};
        g_queue_push_tail_link(&spill->by_age, &record->link);
        g_hash_table_insert(spill->records, &record->key, record);
    }
}

static void *read_record(SsSpill *spill, SsCacheKey key, Record *copy)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    const Record *record = g_hash_table_lookup(spill->records, &key);
    if (!record) {
        return NULL;
    }
    *copy = *record;
    g_autofree void *packed = g_malloc(record->bytes);
    return pread(spill->file, packed, record->bytes, record->position % spill->limit) ==
                   (ssize_t)record->bytes
               ? g_steal_pointer(&packed)
               : NULL;
}

SsImage *ss_spill_get(SsSpill *spill, SsCacheKey key)
{
    Record record;
    g_autofree void *packed = read_record(spill, key, &record);
    return packed ? unpack(spill->device, &record, packed) : NULL;
}

bool ss_spill_has(SsSpill *spill, SsCacheKey key)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&spill->lock);
    return g_hash_table_contains(spill->records, &key);
}
