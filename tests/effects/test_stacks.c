#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

static void test_stacks(void)
{
    ss_test_write_masks("ball");
    ss_shell("scenespace render " CLEAN " --effect deblur --effect remove --mask ball --effect denoise --set "
             "window=1 --frames 31 -o stacked.png");
    g_autofree guint8 *ball = ss_demo_pixels_of(world, 31, "ball", 0);
    g_auto(SsRgb) without = ss_true_frame(world, 31, (SsDemoOptions){.hidden = "ball"});
    g_assert_cmpfloat(ss_gain(ss_rgb_load("stacked.png", 0), &without, 31, ball), >, 8);
    ss_shell("scenespace render " CLEAN " --effect upscale --set window=1 --effect aperture --shape "
             "rectangle:0:0,0,99,99 --set window=1 --frames 31 -o large.png");
    ss_assert_contains(ss_shell("scenespace info large.png"), "640×360");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/stacks/against-the-truth", test_stacks);
    return ss_test_run();
}
