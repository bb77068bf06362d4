#include "engine/base/store.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <utime.h>
#include <zstd.h>

#define SUFFIX ".zst"
#define LARGEST_RESULT (1U << 30)

struct SsStore {
    char *folder;
    GMutex lock;
    gint64 room; /* bytes that this clip may still add */
};

typedef struct {
    char *path;
    gint64 used, bytes;
} Clip;

/* Sums, or deletes, our files in a clip's folder. Nothing else there is touched. */
static gint64 visit_results(const char *folder, bool deleting)
{
    g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
    gint64 bytes = 0;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        GStatBuf status;
        if (strstr(name, SUFFIX) && g_lstat(path, &status) == 0 && (!deleting || g_unlink(path) == 0)) {
            bytes += status.st_size;
        }
    }
    return bytes;
}

static int compare_use(const void *a, const void *b)
{
    return (((const Clip *)a)->used > ((const Clip *)b)->used) -
           (((const Clip *)a)->used < ((const Clip *)b)->used);
}

static void clear_clip(void *clip)
{
    g_free(((Clip *)clip)->path);
}

static void trim_others(const char *root, const char *key, gint64 limit)
{
    g_autoptr(GArray) clips = g_array_new(FALSE, FALSE, sizeof(Clip));
    g_array_set_clear_func(clips, clear_clip);
    g_autoptr(GDir) listing = g_dir_open(root, 0, NULL);
    gint64 total = 0;
    for (const char *name; listing && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(root, name, NULL);
        GStatBuf status;
        if (strlen(name) == 32 && strspn(name, "0123456789abcdef") == 32 && !g_str_equal(name, key) &&
            g_lstat(path, &status) == 0 && S_ISDIR(status.st_mode)) {
            const Clip clip = {g_strdup(path), status.st_mtime, visit_results(path, false)};
            g_array_append_val(clips, clip);
            total += clip.bytes;
        }
    }
    g_array_sort(clips, compare_use);
    for (guint i = 0; i < clips->len && total > limit; i++) {
        total -= visit_results(g_array_index(clips, Clip, i).path, true);
        g_rmdir(g_array_index(clips, Clip, i).path);
    }
}

SsStore *ss_store_open(const char *root, const char *key, gint64 limit)
{
    SsStore *store = g_new0(SsStore, 1);
    g_mutex_init(&store->lock);
    store->folder = g_build_filename(root, key, NULL);
    g_utime(store->folder, NULL);
    store->room = limit - visit_results(store->folder, false);
    trim_others(root, key, store->room);
    return store;
}

void ss_store_free(SsStore *store)
{
    g_mutex_clear(&store->lock);
    g_free(store->folder);
    g_free(store);
}

static char *path_of(const SsStore *store, const char *name)
{
    return g_strconcat(store->folder, "/", name, SUFFIX, NULL);
}

bool ss_store_has(const SsStore *store, const char *name)
{
    g_autofree char *path = path_of(store, name);
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

GBytes *ss_store_load_bytes(SsStore *store, const char *name)
{
    g_autofree char *path = path_of(store, name);
    g_autofree char *packed = NULL;
    gsize packed_size = 0;
    if (!g_file_test(path, G_FILE_TEST_IS_REGULAR) ||
        !g_file_get_contents(path, &packed, &packed_size, NULL)) {
        return NULL;
    }
    const unsigned long long size = ZSTD_getFrameContentSize(packed, packed_size);
    g_autofree void *data = size <= LARGEST_RESULT ? g_try_malloc(size) : NULL;
    return data && ZSTD_decompress(data, size, packed, packed_size) == size
               ? g_bytes_new_take(g_steal_pointer(&data), size)
               : NULL;
}

void *ss_store_load(SsStore *store, const char *name, size_t size)
{
    g_autoptr(GBytes) bytes = ss_store_load_bytes(store, name);
    return bytes && g_bytes_get_size(bytes) == size ? g_bytes_unref_to_data(g_steal_pointer(&bytes), &size)
                                                    : NULL;
}

static bool take_room(SsStore *store, size_t bytes)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&store->lock);
    store->room -= (gint64)bytes;
    return store->room >= 0;
}

bool ss_store_save(SsStore *store, const char *name, const void *data, size_t size, GError **error)
{
    g_autofree char *packed = g_malloc(ZSTD_compressBound(size));
    ZSTD_CCtx *packer = ZSTD_createCCtx();
    ZSTD_CCtx_setParameter(packer, ZSTD_c_checksumFlag, 1);
    ZSTD_CCtx_setParameter(packer, ZSTD_c_compressionLevel, 1);
    const size_t packed_size = ZSTD_compress2(packer, packed, ZSTD_compressBound(size), data, size);
    ZSTD_freeCCtx(packer);
    if (ZSTD_isError(packed_size)) {
        return ss_fail(error, "%s", ZSTD_getErrorName(packed_size));
    }
    if (!take_room(store, packed_size)) {
        return ss_fail(error, _("this clip's analysis fills the whole cache"));
    }
    if (g_mkdir_with_parents(store->folder, 0777) != 0) {
        return ss_fail(error, _("cannot create “%s”: %s"), store->folder, g_strerror(errno));
    }
    /* Without a sync: a file that a power cut spoils fails its checksum and is made again. */
    g_autofree char *path = path_of(store, name);
    return g_file_set_contents_full(path, packed, (gssize)packed_size,
                                    G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0666,
                                    error);
}
