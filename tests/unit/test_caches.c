#include "engine/base/machine.h"
#include "engine/base/store.h"
#include "tests/support/support.h"

#define FIRST_CLIP "00000000000000000000000000000001"
#define SECOND_CLIP "00000000000000000000000000000002"

static bool is_cached(SsCache *cache, int frame)
{
    return ss_cache_state(cache, (SsCacheKey){.frame = frame}) == SS_CACHE_READY;
}

static void test_budget(void)
{
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsRecord) image = ss_record_of_image(ss_floats_new(device, (SsSize){64, 64}, 1));
    SsCache *cache = ss_cache_new(3 * ss_record_bytes(image), ss_spill_new(device, "cache", SS_SPILL_LIMIT));
    for (int frame = 0; frame < 5; frame++) {
        g_assert_null(ss_cache_claim(cache, (SsCacheKey){.frame = frame}));
        ss_cache_put(cache, (SsCacheKey){.frame = frame}, image, 0);
        g_autoptr(SsRecord) favourite = ss_cache_claim(cache, (SsCacheKey){.frame = 0});
        g_assert_true(favourite == image);
    }
    g_assert_cmpuint(ss_cache_bytes(cache), ==, 3 * ss_record_bytes(image));
    g_assert_true(is_cached(cache, 3) && is_cached(cache, 4) && !is_cached(cache, 1) && !is_cached(cache, 2));
    ss_cache_retire(cache, (SsCacheKey){.frame = 3});
    g_assert_false(is_cached(cache, 3));
    g_assert_cmpuint(ss_cache_bytes(cache), ==, 2 * ss_record_bytes(image));
    ss_cache_free(cache);
}

static SsImage *noise_picture(SsDevice *device, guint32 seed)
{
    enum { WIDTH = 101, HEIGHT = 67 };
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    guint32 words[2 * WIDTH * HEIGHT];
    for (size_t i = 0; i < G_N_ELEMENTS(words); i++) {
        words[i] = g_rand_int(random);
    }
    SsImage *picture = ss_picture_new(device, (SsSize){WIDTH, HEIGHT}, (SsLevels){3, (float)seed});
    ss_image_write(picture, words);
    return picture;
}

/* Memory holds one picture and the disk four. Odd frames are cheap. */
static void test_costly_images_go_to_disk(void)
{
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsImage) wanted = noise_picture(device, 8);
    const size_t bytes = sizeof(SsPixel) * (size_t)wanted->plane.width * (size_t)wanted->plane.height;
    SsCache *cache =
        ss_cache_new(wanted->bytes * 3 / 2, ss_spill_new(device, "spill", (gint64)bytes * 9 / 2));
    for (int frame = 0; frame < 16; frame++) {
        g_autoptr(SsRecord) picture = SS_RECORD_OF(frame);
        picture->images[1] = noise_picture(device, (guint32)frame);
        g_assert_null(ss_cache_claim(cache, (SsCacheKey){.frame = frame}));
        ss_cache_put(cache, (SsCacheKey){.frame = frame}, picture, frame % 2 ? 0 : 1);
    }
    for (int frame = 0; frame < 15; frame++) {
        g_assert_cmpint(is_cached(cache, frame), ==, frame >= 8 && frame % 2 == 0);
    }
    SsRecord *record = ss_cache_claim(cache, (SsCacheKey){.frame = 8});
    g_autoptr(SsImage) found = ss_image_ref(record->images[1]);
    int number = 0;
    SS_RECORD_TAKE(record, number);
    g_assert_cmpint(number, ==, 8);
    g_autofree void *found_pixels = ss_image_read(found);
    g_autofree void *wanted_pixels = ss_image_read(wanted);
    g_assert_cmpint(memcmp(found_pixels, wanted_pixels, bytes), ==, 0);
    g_assert_cmpfloat(found->levels.step, ==, 8);
    g_assert_cmpstr(ss_shell("ls -A spill"), ==, "");
    ss_cache_free(cache);
}

static void test_limits_of_control_groups(void)
{
    ss_shell("mkdir -p new/proc/self new/sys/fs/cgroup/job/step && cd new && "
             "echo 'MemAvailable:    8000 kB' >proc/meminfo");
    g_assert_cmpuint(ss_machine_free_memory("new"), ==, 8192000);
    ss_shell(
        "cd new && echo 0::/job/step >proc/self/cgroup && cd sys/fs/cgroup/job && echo 5000 >memory.max && "
        "echo 'anon 1000' >memory.stat && echo max >step/memory.max && echo 'max 100000' >cpu.max && "
        "echo '50000 100000' >step/cpu.max");
    g_assert_cmpuint(ss_machine_free_memory("new"), ==, 4000);
    g_assert_cmpint(ss_machine_threads("new"), ==, 1);
    ss_shell("mkdir -p old/proc/self old/sys/fs/cgroup/{memory,cpu\\,cpuacct} && cd old && "
             "printf '4:memory:/docker/a\\n3:cpu,cpuacct:/\\n' >proc/self/cgroup && cd sys/fs/cgroup && "
             "echo 7000 >memory/memory.limit_in_bytes && cd cpu,cpuacct && echo 1000 >cpu.cfs_quota_us && "
             "echo 1000 >cpu.cfs_period_us");
    g_assert_cmpuint(ss_machine_free_memory("old"), ==, 7000);
    g_assert_cmpint(ss_machine_threads("old"), ==, 1);
}

static void test_damage_is_noticed(void)
{
    const char text[] = "a result that is long enough to damage in the middle";
    g_autoptr(SsStore) store = ss_store_open("damaged", FIRST_CLIP, SS_STORE_LIMIT);
    g_assert_true(ss_store_save(store, "result", text, sizeof text, NULL));
    g_autofree char *loaded = ss_store_load(store, "result", sizeof text);
    g_assert_cmpstr(loaded, ==, text);
    g_assert_null(ss_store_load(store, "result", sizeof text + 1));
    ss_shell("printf X | dd of=damaged/" FIRST_CLIP "/result.zst bs=1 seek=30 conv=notrunc");
    g_assert_null(ss_store_load(store, "result", sizeof text));
}

static void test_old_clips_make_room(void)
{
    g_autoptr(SsStore) first = ss_store_open("full", FIRST_CLIP, SS_STORE_LIMIT);
    g_assert_true(ss_store_save(first, "result", "abc", 3, NULL));
    ss_shell("mkdir full/other && echo mine > full/other/notes.zst");
    g_autoptr(SsStore) second = ss_store_open("full", SECOND_CLIP, 4);
    g_assert_cmpstr(ss_shell("find full -type f"), ==, "full/other/notes.zst");
    g_assert_false(ss_store_save(second, "result", "abc", 3, NULL));
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/cache/budget", test_budget);
    g_test_add_func("/cache/costly-images-go-to-disk", test_costly_images_go_to_disk);
    g_test_add_func("/machine/limits-of-control-groups", test_limits_of_control_groups);
    g_test_add_func("/store/damage-is-noticed", test_damage_is_noticed);
    g_test_add_func("/store/old-clips-make-room", test_old_clips_make_room);
    return ss_test_run();
}
