#include "tests/effects/scoring.h"

static void test_deblur(void)
{
    ss_shell("mkdir shaken && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf 'avgblur=3:sizeY=1:enable=mod(n\\,3)' -start_number 0 shaken/%%d.png");
    const double before = ss_files_psnr("shaken", FRAME, CLEAN, FRAME);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("shaken", FRAME, "deblur"), CLEAN, FRAME, NULL), >,
                      before + 4);
    g_assert_cmpfloat(ss_likeness(ss_render_frame("shaken", 15, "deblur"), CLEAN, 15, NULL), ==, 99);
}

/* The paper's mean is soft itself, so it gains only where one frame is badly shaken. */
static void test_paper(void)
{
    ss_shell("mkdir jolted && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf 'avgblur=10:sizeY=1:enable=eq(n\\,16)' -start_number 0 jolted/%%d.png");
    const double untouched = ss_files_psnr("jolted", FRAME, CLEAN, FRAME);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame("jolted", FRAME, "deblur --set method=paper --set window=4"), CLEAN,
                    FRAME, NULL),
        >, untouched + 1);
}

/* Behind the moving car, other frames' flow is torn. */
static void test_a_wheel_stays_whole(void)
{
    const char *cars = ss_test_footage("cars");
    if (cars) {
        ss_shell("scenespace render '%s' --frames 7 -o before.png && scenespace render '%s' --effect deblur "
                 "--frames 7 -o after.png && "
                 "for name in before after; do ffmpeg -v error -i $name.png -vf crop=64:48:1123:405 "
                 "wheel-$name.png; done",
                 cars, cars);
        g_assert_cmpfloat(ss_files_psnr("wheel-before.png", 0, "wheel-after.png", 0), >, 40);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    ss_test_demo();
    g_test_add_func("/deblur/against-the-truth", test_deblur);
    g_test_add_func("/deblur/paper", test_paper);
    g_test_add_func("/footage/a-wheel-stays-whole", test_a_wheel_stays_whole);
    return ss_test_run();
}
