#include "engine/base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

SsOutput *ss_output_begin(const char *path, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *temporary = g_build_filename(folder, ".scenespace-XXXXXX.part", NULL);
    const int file = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0) {
        ss_fail_to_write(error, path, errno);
        return NULL;
    }
    close(file);
    SsOutput *output = g_new(SsOutput, 1);
    *output = (SsOutput){g_strdup(path), g_steal_pointer(&temporary)};
    return output;
}

bool ss_output_append(SsOutput *output, const void *data, size_t size, GError **error)
{
    FILE *file = fopen(output->temporary, "abe");
    if (!file) {
        return ss_fail_to_write(error, output->path, errno);
    }
    const int write_error = fwrite(data, 1, size, file) == size ? 0 : errno;
    const int code = fclose(file) != 0 && !write_error ? errno : write_error;
    return code == 0 || ss_fail_to_write(error, output->path, code);
}

/* An older file is replaced only once the new one is on the disk. */
static bool flush_if_replacing(const SsOutput *output)
{
    if (!g_file_test(output->path, G_FILE_TEST_EXISTS)) {
        return true;
    }
    const int file = open(output->temporary, O_WRONLY | O_CLOEXEC);
    const bool flushed = file >= 0 && (fsync(file) == 0 || errno == EINVAL);
    if (file >= 0) {
        close(file);
    }
    return flushed;
}

bool ss_output_commit(SsOutput *output, GError **error)
{
    if (!ss_path_check_unprotected(output->path, error)) {
        return false;
    }
    if (!flush_if_replacing(output) || g_rename(output->temporary, output->path) != 0) {
        return ss_fail_to_write(error, output->path, errno);
    }
    g_clear_pointer(&output->temporary, g_free);
    return true;
}

void ss_output_free(SsOutput *output)
{
    if (!output) {
        return;
    }
    if (output->temporary) {
        g_unlink(output->temporary);
    }
    g_free(output->temporary);
    g_free(output->path);
    g_free(output);
}

bool ss_output_write_file(const char *path, const void *data, size_t size, GError **error)
{
    g_autoptr(SsOutput) output = ss_output_begin(path, error);
    return output && ss_output_append(output, data, size, error) && ss_output_commit(output, error);
}

void ss_remove_tree(const char *path)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, g_strdup(path));
    for (guint i = 0; i < paths->len; i++) {
        const char *folder = g_ptr_array_index(paths, i);
        g_autoptr(GDir) listing =
            g_file_test(folder, G_FILE_TEST_IS_SYMLINK) ? NULL : g_dir_open(folder, 0, NULL);
        for (const char *name; listing && (name = g_dir_read_name(listing));) {
            g_ptr_array_add(paths, g_build_filename(folder, name, NULL));
        }
    }
    for (guint i = paths->len; i-- > 0;) {
        g_remove(g_ptr_array_index(paths, i));
    }
}
