#include "tests/support/support.h"

static void test_batch(void)
{
    ss_shell("mkdir other && ffmpeg -v error -f lavfi -i testsrc2=s=96x64:d=0.2 a.mp4 && cp a.mp4 'b c.mp4' "
             "&& cp a.mp4 "
             "other/ && echo > broken.mp4");
    ss_assert_contains(
        ss_shell("scenespace render a.mp4 --effect upscale --set scale=3 --effect remove --shape "
                 "rectangle:0:9,9,9,9 --save-preset large 2>&1"),
        "leaves out");
    g_auto(SsRun) run = ss_run(
        "scenespace batch broken.mp4 a.mp4 'b c.mp4' other/a.mp4 --preset large -o out --format y4m -q");
    g_assert_cmpint(run.status, ==, 1);
    ss_assert_contains(run.err, "broken.mp4: ");
    ss_assert_contains(run.err, "other/a.mp4: Another clip");
    ss_assert_contains(run.err, "2 of the 4 clips");
    ss_shell(
        "scenespace render a.mp4 --effect upscale --set scale=3 -o wanted.y4m && scenespace render a.mp4 "
        "--preset large -o "
        "one.y4m && for made in one.y4m out/a.y4m 'out/b c.y4m'; do cmp \"$made\" wanted.y4m || exit; done");

    ss_assert_refused(1, "--overwrite", "scenespace render a.mp4 --effect denoise --save-preset large");
    ss_assert_refused(1, "no preset", "scenespace batch a.mp4 --preset small -o out");
    ss_assert_refused(
        1, "it is no preset",
        "echo '{}' > x.scenespace-preset; scenespace render a.mp4 --preset x.scenespace-preset -o x.mp4");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/presets/batch", test_batch);
    return ss_test_run();
}
