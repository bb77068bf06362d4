#include "engine/networks/models.h"

#include "engine/base/output.h"
#include "engine/frames/work.h"
#include "engine/networks/download.h"

#include <errno.h>
#include <gio/gio.h>
#include <glib/gstdio.h>

#define FILE_NAME "model.safetensors"
#define HUB "https://huggingface.co"

const SsPretrained ss_segmenter = {"facebook/sam2.1-hiera-tiny", "de431c4043854a71d8101e17995dfe596bf101a5",
                                   "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7",
                                   155908064};

static const char *chosen_folder;

void ss_models_use_folder(const char *folder)
{
    chosen_folder = g_intern_string(folder);
}

static const char *variable(const char *name)
{
    const char *value = g_getenv(name);
    return value && *value ? value : NULL;
}

static char *own_folder(void)
{
    return g_build_filename(g_get_user_data_dir(), "scenespace", "models", NULL);
}

char *ss_models_folder(void)
{
    const char *folder = chosen_folder ? chosen_folder : variable("SCENESPACE_MODELS");
    return folder ? g_strdup(folder) : own_folder();
}

static char *path_in(const char *folder, const SsPretrained *model)
{
    return g_build_filename(folder, strchr(model->name, '/') + 1, FILE_NAME, NULL);
}

/* Blobs are named by their SHA-256, whichever revision they came with. */
static char *path_in_hub_cache(const SsPretrained *model)
{
    g_autofree char *usual = variable("HF_HOME")
                                 ? g_build_filename(variable("HF_HOME"), "hub", NULL)
                                 : g_build_filename(g_get_user_cache_dir(), "huggingface", "hub", NULL);
    g_autoptr(GString) name = g_string_new(model->name);
    g_string_replace(name, "/", "--", 0);
    g_string_prepend(name, "models--");
    return g_build_filename(variable("HF_HUB_CACHE") ? variable("HF_HUB_CACHE") : usual, name->str, "blobs",
                            model->sha256, NULL);
}

static bool has_pinned_hash(const SsPretrained *model, const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GFileInputStream) stream = g_file_read(file, NULL, NULL);
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    guchar block[1 << 16];
    gssize got = 0;
    while (stream &&
           (got = g_input_stream_read(G_INPUT_STREAM(stream), block, sizeof block, NULL, NULL)) > 0) {
        g_checksum_update(sum, block, got);
    }
    return g_str_equal(g_checksum_get_string(sum), model->sha256);
}

/* Hashing takes seconds, so a stamp remembers the file that passed. */
static bool is_sound(const SsPretrained *model, const char *path)
{
    GStatBuf status;
    if (g_stat(path, &status) != 0 || status.st_size != model->bytes) {
        return false;
    }
    g_autofree char *folder = own_folder();
    g_autofree char *stamp = g_strdup_printf("%s/%s.checked", folder, model->sha256);
    g_autofree char *identity = g_strdup_printf("%ju %jd.%09ld\n", (uintmax_t)status.st_ino,
                                                (intmax_t)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    g_autofree char *stamped = NULL;
    if (g_file_get_contents(stamp, &stamped, NULL, NULL) && g_str_equal(stamped, identity)) {
        return true;
    }
    if (!has_pinned_hash(model, path)) {
        return false;
    }
    g_mkdir_with_parents(folder, 0755);
    ss_output_write_file(stamp, identity, strlen(identity), NULL);
    return true;
}

char *ss_model_find(const SsPretrained *model, const SsJob *job)
{
    g_autofree char *chosen = ss_models_folder();
    g_autofree char *own = own_folder();
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(paths, path_in(chosen, model));
    if (!g_str_equal(chosen, own)) {
        g_ptr_array_add(paths, path_in(own, model));
    }
    g_ptr_array_add(paths, path_in_hub_cache(model));
    for (guint i = 0; i < paths->len; i++) {
        const char *path = g_ptr_array_index(paths, i);
        if (is_sound(model, path)) {
            return g_strdup(path);
        }
        if (g_file_test(path, G_FILE_TEST_EXISTS)) {
            ss_job_notify(job, _("“%s” is damaged or is another version of %s, so it is not used."), path,
                          model->name);
        }
    }
    return NULL;
}

static bool is_offline(void)
{
    g_autofree char *value =
        g_ascii_strdown(variable("HF_HUB_OFFLINE") ? variable("HF_HUB_OFFLINE") : "", -1);
    return g_strv_contains((const char *[]){"1", "on", "yes", "true", NULL}, value);
}

static bool download(const SsPretrained *model, const char *revision, const char *path, const SsJob *job,
                     GError **error)
{
    const char *hub = variable("HF_ENDPOINT") ? variable("HF_ENDPOINT") : HUB;
    g_autofree char *url = g_strdup_printf("%s%s%s/resolve/%s/" FILE_NAME, hub,
                                           g_str_has_suffix(hub, "/") ? "" : "/", model->name, revision);
    g_autofree char *token = g_strdup(variable("HF_TOKEN"));
    return ss_download(&(SsDownload){url, token ? g_strstrip(token) : NULL, path, model->bytes}, job, error);
}

/* The SHA-256 decides, so where the pinned revision is gone the newest may do. */
static bool download_any_revision(const SsPretrained *model, const char *path, const SsJob *job,
                                  GError **error)
{
    g_autoptr(GError) failure = NULL;
    if (download(model, model->revision, path, job, &failure)) {
        return true;
    }
    if (g_error_matches(failure, SS_ERROR, SS_ERROR_NOT_FOUND)) {
        return download(model, "main", path, job, error);
    }
    g_propagate_error(error, g_steal_pointer(&failure));
    return false;
}

/* The error is a clause. */
static bool fetch(const SsPretrained *model, const char *path, const SsJob *job, GError **error)
{
    g_autofree char *folder = g_path_get_dirname(path);
    if (g_mkdir_with_parents(folder, 0755) != 0) {
        return ss_fail(error, "%s: %s", folder, g_strerror(errno));
    }
    if (is_offline()) {
        return ss_fail(error, _("HF_HUB_OFFLINE is set"));
    }
    if (g_file_test(path, G_FILE_TEST_EXISTS)) {
        return ss_fail(error, _("“%s” is in the way"), path);
    }
    g_autofree char *partial = g_strconcat(path, ".part", NULL);
    g_autofree char *size = g_format_size((guint64)model->bytes);
    ss_job_notify(job, _("Fetching the model %s (%s) into “%s”, once. No picture leaves this machine."),
                  model->name, size, folder);
    /* What an earlier run left may be the part that is wrong. */
    GStatBuf left;
    for (int tries = g_stat(partial, &left) == 0 && left.st_size > 0 ? 2 : 1; tries > 0; tries--) {
        if (!download_any_revision(model, partial, job, error)) {
            return false;
        }
        if (is_sound(model, partial)) {
            g_rename(partial, path);
        }
        g_unlink(partial);
        if (is_sound(model, path)) {
            return true;
        }
    }
    return ss_fail(error, _("what arrived has the wrong SHA-256"));
}

char *ss_model_fetch(const SsPretrained *model, const SsJob *job, GError **error)
{
    char *found = ss_model_find(model, job);
    if (found) {
        return found;
    }
    g_autofree char *folder = ss_models_folder();
    g_autofree char *path = path_in(folder, model);
    g_autoptr(GError) cause = NULL;
    if (fetch(model, path, job, &cause)) {
        return g_steal_pointer(&path);
    }
    if (ss_job_continues(job, error)) {
        ss_fail(error,
                _("%s could not be fetched (%s); run “scenespace models --fetch” when the hub can be "
                  "reached, or put its " FILE_NAME " at “%s”."),
                model->name, cause->message, path);
    }
    return NULL;
}

const SsWeights *ss_segmenter_open(const SsJob *job)
{
    static GMutex lock;
    static SsWeights *weights;
    static bool has_failed;
    g_autoptr(GMutexLocker) locked = g_mutex_locker_new(&lock);
    g_autoptr(GError) error = NULL;
    g_autofree char *path = weights || has_failed ? NULL : ss_model_fetch(&ss_segmenter, job, &error);
    weights = path ? ss_weights_open(path, &error) : weights;
    if (error && !ss_error_is_cancelled(error)) {
        ss_job_notify(job, _("Subjects will be rougher, from motion and colour alone. %s"), error->message);
        has_failed = true;
    }
    return weights;
}

const SsWeights *ss_segmenter_for(const SsWork *work)
{
    return ss_scene_resources(work->scene)->does_without_models ? NULL : ss_segmenter_open(work->job);
}

bool ss_segmenter_is_at_hand(const SsWork *work)
{
    g_autofree char *path = ss_scene_resources(work->scene)->does_without_models
                                ? NULL
                                : ss_model_find(&ss_segmenter, &(SsJob){0});
    return path != NULL;
}
