/* A chain of launches gives what the same launches give in turn. */
#include "kernels/chain.h"
#include "kernels/cpu/cpu.h"
#include "tests/support/support.h"

#define WIDTH 45
#define HEIGHT 301
#define RADIUS 3
#define PASSES (SS_MOST_LINKS + 6)

/* Two images are blurred down into each other, so each pass overwrites what the last one read. */
static GBytes *blur_to_and_fro(bool chained, int lag)
{
    g_autoptr(SsDevice) device = ss_cpu_device_new(ss_cpu_best_instruction_set());
    g_autoptr(SsImage) first = ss_floats_new(device, (SsSize){WIDTH, HEIGHT}, 1);
    g_autoptr(SsImage) second = ss_floats_filled(device, (SsSize){WIDTH, HEIGHT}, 1, 0);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    float values[WIDTH * HEIGHT];
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        values[i] = (float)g_rand_double(random);
    }
    ss_image_upload(first, 0, values, WIDTH * sizeof *values);
    const SsPlane planes[2] = {first->plane, second->plane};
    SsChain chain = {device};
    for (int pass = 0; pass < PASSES; pass++) {
        const SsPace pace = {1, lag};
        ss_chain_add(&chain, (SsLink){SS_KERNEL_ID_SsBlurLine,
                                      &(SsBlurLine){planes[pass % 2], planes[1 - pass % 2], 0, 1, RADIUS, 2},
                                      first->plane.area, pace});
        if (!chained) {
            ss_chain_run(&chain);
        }
    }
    ss_chain_run(&chain);
    return g_bytes_new_take(ss_image_read(first), sizeof values);
}

static void test_equals_launches_in_turn(void)
{
    g_autoptr(GBytes) expected = blur_to_and_fro(false, 0);
    for (int threads = 1; threads <= 3; threads++) {
        ss_cpu_use_threads(threads);
        g_autoptr(GBytes) found = blur_to_and_fro(true, RADIUS);
        g_assert_true(g_bytes_equal(found, expected));
    }
}

static void test_launches_overlap(void)
{
    ss_cpu_use_threads(1);
    g_autoptr(GBytes) expected = blur_to_and_fro(false, 0);
    g_autoptr(GBytes) too_close = blur_to_and_fro(true, RADIUS - 1);
    g_assert_false(g_bytes_equal(too_close, expected));
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/chain/equals-launches-in-turn", test_equals_launches_in_turn);
    g_test_add_func("/chain/launches-overlap", test_launches_overlap);
    return ss_test_run();
}
