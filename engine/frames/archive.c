#include "engine/frames/archive.h"

#include "engine/shapes/region.h"

/* Raise it when the solver or the depth changes, so that old results are not found. */
#define ANALYSIS_VERSION 13

static SsStore *open_store(const char *folder, const char *recipe)
{
    g_autofree char *key = g_compute_checksum_for_string(G_CHECKSUM_MD5, recipe, -1);
    return ss_store_open(folder, key, SS_STORE_LIMIT);
}

SsArchive *ss_archive_open(const char *folder, const SsClip *clip, const GPtrArray *distrusted, double focal,
                           const SsJob *job, GError **error)
{
    g_autofree char *content = ss_clip_hash(clip, job->cancel, error);
    if (!content) {
        return NULL;
    }
    guint64 masks = 0;
    for (guint i = 0; distrusted && i < distrusted->len; i++) {
        if (!ss_region_hash_content(g_ptr_array_index(distrusted, i), &masks, job->cancel, error)) {
            return NULL;
        }
    }
    g_autofree char *recipe =
        g_strdup_printf("%s %" G_GUINT64_FORMAT " %d %lld %d", content, masks, ANALYSIS_VERSION,
                        llround(focal * 1000), ss_clip_info(clip)->colour.matrix);
    const SsArchive archive = {g_strdup(content), open_store(folder, recipe), open_store(folder, content)};
    return g_memdup2(&archive, sizeof archive);
}

void ss_archive_free(SsArchive *archive)
{
    ss_store_free(archive->of_solve);
    ss_store_free(archive->of_footage);
    g_free(archive->footage_hash);
    g_free(archive);
}

void ss_archive_save(SsArchive *archive, SsStore *store, const char *name, const void *data, size_t size,
                     const SsJob *job)
{
    g_autoptr(GError) error = NULL;
    if (!ss_store_save(store, name, data, size, &error) &&
        !__atomic_exchange_n(&archive->has_warned, true, __ATOMIC_RELAXED)) {
        ss_job_notify(job, _("The analysis is not being kept (%s), so the next run will repeat it."),
                      error->message);
    }
}
