#include "engine/base/store.h"
#include "tests/support/support.h"

#define FIRST_CLIP "00000000000000000000000000000001"
#define SECOND_CLIP "00000000000000000000000000000002"

static bool is_cached(SsCache *cache, int frame)
{
    return ss_cache_knows(cache, (SsCacheKey){.frame = frame});
}

static void test_budget(void)
{
    g_autoptr(SsDevice) device = ss_device_open(SS_DEVICE_CPU, NULL);
    g_autoptr(SsImage) image = ss_floats_new(device, (SsSize){64, 64}, 1);
    SsCache *cache = ss_cache_new(3 * image->bytes);
    for (int frame = 0; frame < 5; frame++) {
        g_assert_null(ss_cache_claim(cache, (SsCacheKey){.frame = frame}));
        ss_cache_put(cache, (SsCacheKey){.frame = frame}, image);
        g_autoptr(SsImage) favourite = ss_cache_claim(cache, (SsCacheKey){.frame = 0});
        g_assert_true(favourite == image);
    }
    g_assert_cmpuint(ss_cache_bytes(cache), ==, 3 * image->bytes);
    g_assert_true(is_cached(cache, 3) && is_cached(cache, 4) && !is_cached(cache, 1) && !is_cached(cache, 2));
    ss_cache_free(cache);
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
    g_test_add_func("/store/damage-is-noticed", test_damage_is_noticed);
    g_test_add_func("/store/old-clips-make-room", test_old_clips_make_room);
    return ss_test_run();
}
