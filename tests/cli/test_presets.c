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
    g_auto(SsRun) run =
        ss_run("scenespace batch broken.mp4 a.mp4 'b c.mp4' --preset large -o out --format y4m -q");
    g_assert_cmpint(run.status, ==, 1);
    ss_assert_contains(run.err, "broken.mp4: ");

    ss_assert_contains(run.err, "1 of the 3 clips");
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

#define BATCH "scenespace batch --preset ./large.scenespace-preset -q "

static void make_clips(const char *names)
{
    ss_shell("rm -rf * && ffmpeg -v error -f lavfi -i testsrc2=s=48x32:d=0.12 clip.mp4 && mkdir one two && "
             "for name in %s; do cp clip.mp4 \"$name\"; done && "
             "scenespace render clip.mp4 --effect upscale --save-preset ./large.scenespace-preset",
             names);
}

static void test_refused_before_any_work(void)
{
    make_clips("one/take.mov one/take.mp4 two/take.mp4 one/first.mov");
    ss_assert_refused(1, "is a source", BATCH "one/first.mov one/take.mov one/take.mp4 -o one --overwrite");
    ss_assert_refused(1, "is a source",
                      "ln -s two/take.mp4 linked.mp4; " BATCH "one/take.mov linked.mp4 -o two --overwrite");
    ss_assert_refused(1, "Two results", BATCH "one/first.mov one/take.mov two/take.mp4 -o out --overwrite");
    ss_assert_refused(1, "Two results", BATCH "one/take.mov two/take.mp4 -o out --format png");
    ss_assert_refused(2, "--format", BATCH "clip.mp4 -o out --format avi");
    ss_assert_refused(1, "Two results",
                      "scenespace analyze clip.mp4 --export-cameras t.json --export-cloud t-points.ply");
    g_assert_cmpstr(ss_shell("md5sum */*.m* | cut -c -32 | uniq -c | awk '{ print $1 }'"), ==, "4");
}

static void test_names_are_text(void)
{
    make_clips("'one/take #1.mp4' 'one/take #2.mp4' 'one/50%done.mp4'");
    ss_shell("ffmpeg -v error -i clip.mp4 -frames:v 1 'two/photo #3.png' && " BATCH
             "one/* -o videos && " BATCH "'one/take #1.mp4' one/50* two/* -o images --format png");
    g_assert_cmpstr(ss_shell("ls videos"), ==, ss_shell("ls one"));
    g_assert_cmpstr(ss_shell("cd images && echo *.png */*2.png"), ==,
                    "photo #3.png 50%done/00002.png take #1/00002.png");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/presets/batch", test_batch);
    g_test_add_func("/presets/refused-before-any-work", test_refused_before_any_work);
    g_test_add_func("/presets/names-are-text", test_names_are_text);
    return ss_test_run();
}
