#include "engine/base/guard.h"

#include "engine/base/pattern.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

struct SsGuard {
    GHashTable *read;     /* identity to the interned extension that may replace it, or to NULL */
    GHashTable *reserved; /* a folder's identity and a name in it */
};

static GMutex lock;
static GSList *guards;

SsGuard *ss_guard_new(void)
{
    SsGuard *guard = g_new(SsGuard, 1);
    *guard = (SsGuard){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    guards = g_slist_prepend(guards, guard);
    return guard;
}

void ss_guard_free(SsGuard *guard)
{
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    guards = g_slist_remove(guards, guard);
    g_hash_table_unref(guard->read);
    g_hash_table_unref(guard->reserved);
    g_free(guard);
}

/* NULL if there is no such file. */
static char *identity_of(const char *path)
{
    GStatBuf status;
    return path && g_stat(path, &status) == 0
               ? g_strdup_printf("%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino)
               : NULL;
}

static void protect(SsGuard *guard, const char *path, const char *replacing_extension)
{
    char *identity = identity_of(path);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    if (identity) {
        g_hash_table_insert(guard->read, identity, (void *)g_intern_string(replacing_extension));
    }
}

void ss_guard_protect(SsGuard *guard, const char *path)
{
    protect(guard, path, NULL);
}

void ss_guard_protect_all(SsGuard *guard, const GPtrArray *paths)
{
    for (guint i = 0; paths && i < paths->len; i++) {
        protect(guard, g_ptr_array_index(paths, i), NULL);
    }
}

void ss_guard_protect_document(SsGuard *guard, const char *path)
{
    protect(guard, path, path ? strrchr(path, '.') : NULL);
}

bool ss_path_check_unprotected(const char *path, GError **error)
{
    g_autofree char *identity = identity_of(path);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    for (const GSList *link = guards; identity && link; link = link->next) {
        void *extension = NULL;
        if (g_hash_table_lookup_extended(((SsGuard *)link->data)->read, identity, NULL, &extension) &&
            !(extension && ss_has_extension(path, extension))) {
            return ss_fail(error, _("“%s” is a source, which is never replaced; choose another name."), path);
        }
    }
    return true;
}

/* Makes a file there and deletes it. Returns 0 or an errno. */
static int try_folder(const char *folder, bool *ignores_case)
{
    g_autofree char *trial = g_build_filename(folder, ".scenespace-XXXXXX.part", NULL);
    const int file = g_mkstemp_full(trial, O_WRONLY | O_CLOEXEC, 0600);
    if (file < 0) {
        return errno;
    }
    close(file);
    g_autofree char *other_case = g_strdup(trial);
    other_case[strlen(other_case) - 1] = 'T';
    *ignores_case = g_file_test(other_case, G_FILE_TEST_EXISTS);
    g_unlink(trial);
    return 0;
}

bool ss_guard_reserve(SsGuard *guard, const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    bool ignores_case = false; /* as on a camera's card */
    const int code = try_folder(folder, &ignores_case);
    if (code != 0) {
        return ss_fail_to_write(error, path, code);
    }
    if (!ss_path_check_unprotected(path, error)) {
        return false;
    }
    g_autofree char *place = identity_of(folder);
    g_autofree char *folded =
        ignores_case && g_utf8_validate(name, -1, NULL) ? g_utf8_casefold(name, -1) : NULL;
    g_autofree char *key = g_strdup_printf("%s/%s", place, folded ? folded : name);
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    for (const GSList *link = guards; link; link = link->next) {
        if (g_hash_table_contains(((SsGuard *)link->data)->reserved, key)) {
            return ss_fail(error, _("Two results would be named “%s”; send one of them elsewhere."), path);
        }
    }
    return g_hash_table_add(guard->reserved, g_steal_pointer(&key));
}

bool ss_path_check_writable(const char *path, bool overwrite, GError **error)
{
    GStatBuf status;
    const bool exists = g_stat(path, &status) == 0 || g_lstat(path, &status) == 0;
    if (!exists && errno != ENOENT) {
        return ss_fail_to_write(error, path, errno);
    }
    if (!ss_path_check_unprotected(path, error)) {
        return false;
    }
    if (exists && !S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode)) {
        return ss_fail(error, _("“%s” is a folder or a device, not a file; choose another name."), path);
    }
    if (exists && !overwrite) {
        return ss_fail(error, _("“%s” already exists; choose another name or add --overwrite."), path);
    }
    g_autofree char *folder = g_path_get_dirname(path);
    const int code = try_folder(folder, &(bool){false});
    return code == 0 || ss_fail_to_write(error, path, code);
}

bool ss_fail_to_write(GError **error, const char *path, int code)
{
    if (code == ENOENT) {
        return ss_fail(
            error,
            _("Cannot write “%s” because its folder does not exist; create it or choose another place."),
            path);
    }
    return ss_fail(error, _("Cannot write “%s” (%s); choose another place."), path, g_strerror(code));
}
