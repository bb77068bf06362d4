/* Jobs and caches on several threads at once, under ThreadSanitizer. */
#include "engine/export/export.h"
#include "tests/support/support.h"

#include <gio/gio.h>

#define THREADS 4

static void *churn(void *cache)
{
    for (int round = 0; round < 2000; round++) {
        const SsCacheKey key = {.frame = round * 7 % 23};
        SsRecord *record = ss_cache_claim(cache, key);
        if (!record) {
            record = SS_RECORD_OF(key.frame);
            ss_cache_put(cache, key, round % 5 ? record : NULL, round % 3);
        }
        int frame = -1;
        SS_RECORD_TAKE(record, frame);
        g_assert_cmpint(frame, ==, key.frame);
    }
    return NULL;
}

static void test_cache(void)
{
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    SsCache *cache = ss_cache_new(400, ss_spill_new(device, ".", 1 << 20));
    GThread *threads[THREADS];
    for (int i = 0; i < THREADS; i++) {
        threads[i] = g_thread_new("churn", churn, cache);
    }
    for (int i = 0; i < THREADS; i++) {
        g_thread_join(threads[i]);
    }
    g_assert_cmpuint(ss_cache_bytes(cache), <=, 400);
    ss_cache_free(cache);
}

typedef struct {
    SsScene *scene;
    const char *output;
    bool is_cancelled_midway;
    GCancellable *cancel;
    GError *error;
} Export;

static void watch(void *user, const char *task G_GNUC_UNUSED, int done, int total)
{
    const Export *export = user;
    if (export->is_cancelled_midway && done > total / 2) {
        g_cancellable_cancel(export->cancel);
    }
}

static void *run_export(void *data)
{
    Export *export = data;
    g_autoptr(SsProject) project = ss_project_new("demo/demo.mp4");
    g_ptr_array_add(project->effects, ss_effect_new(ss_effect_type_find("denoise", NULL)));
    ss_export(export->scene, project, &(SsExportSettings){export->output, .quality = -1},
              &(SsJob){export->cancel, watch, .user = export}, &export->error);
    return NULL;
}

static void test_jobs_share_a_scene(void)
{
    ss_test_demo();
    g_autoptr(SsScene) scene =
        ss_scene_open("demo/demo.mp4", &(SsAnalysisSettings){SS_DEFAULT_RATE},
                      &(SsResources){SS_DEVICE_CPU, .threads = 2, .cache_folder = "store"}, NULL);
    Export exports[] = {{scene, "first.y4m"}, {scene, "second.y4m"}, {scene, "cancelled.y4m", true}};
    GThread *threads[G_N_ELEMENTS(exports)];
    for (size_t i = 0; i < G_N_ELEMENTS(exports); i++) {
        exports[i].cancel = g_cancellable_new();
        threads[i] = g_thread_new("export", run_export, &exports[i]);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(exports); i++) {
        g_thread_join(threads[i]);
        g_assert_true((exports[i].error != NULL) == exports[i].is_cancelled_midway);
        g_clear_error(&exports[i].error);
        g_object_unref(exports[i].cancel);
    }
    ss_shell("cmp first.y4m second.y4m && test ! -e cancelled.y4m");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/threads/cache", test_cache);
    g_test_add_func("/threads/jobs-share-a-scene", test_jobs_share_a_scene);
    return ss_test_run();
}
