/* Nothing of what is hidden may be left: not at any size, not through another effect, not in a pass. */
#include "tests/effects/scoring.h"

/* Two clips that differ only in the sense of a fine pattern, which stands for a face or a number. */
static void write_secrets(int scale)
{
    ss_test_demo();
    for (int sense = 0; sense < 2; sense++) {
        ss_shell(
            "ffmpeg -v error -y -loop 1 -i " CLEAN
            "/00000.png -f lavfi -i 'color=s=48x48,format=gray,geq=255*mod(trunc(X/4)+trunc(Y/4)+%d\\,2)' "
            "-filter_complex 'overlay=100+50*t:60,scale=iw*%d:-1:flags=neighbor' -frames:v 8 -c:v ffv1 "
            "secret%d.mkv",
            sense, scale, sense);
    }
}

static double likeness(const char *words, const char *suffix)
{
    ss_shell("for i in 0 1; do scenespace render secret$i.mkv %s --frames 4 --overwrite -o hidden$i.png || "
             "exit; done",
             words);
    g_autofree char *first = g_strdup_printf("hidden0%s.png", suffix);
    g_autofree char *second = g_strdup_printf("hidden1%s.png", suffix);
    return ss_files_psnr(first, 0, second, 0);
}

#define HIDE "--effect obscure --shape 'rectangle:0:100,60,48,48;7:114,60,48,48'"

static void test_leaves_no_detail(void)
{
    write_secrets(3);
    g_assert_cmpfloat(
        likeness("--effect obscure --shape 'rectangle:0:300,180,144,144;7:342,180,144,144'", ""), >, 45);
    write_secrets(1);
    g_assert_cmpfloat(likeness("", ""), <, 16);
    g_assert_cmpfloat(likeness(HIDE " --set style=blocks", ""), >, 45);
    g_assert_cmpfloat(likeness(HIDE " --set style=solid", ""), >, 60);
    /* Effects that stand before it in the stack sample other frames too. */
    g_assert_cmpfloat(likeness("--effect long-exposure " HIDE, ""), >, 40);
    g_assert_cmpfloat(
        likeness(HIDE " --effect remove --shape rectangle:0:90,50,30,30 --passes plate", "_plate"), >, 40);
}

static void test_covers_a_layer(void)
{
    const SsDemoWorld *world = ss_test_demo();
    g_autofree char *ball = ss_demo_rectangle_round(world, "ball", FRAME);
    ss_shell("scenespace render " CLEAN
             " --effect obscure --subject %s --set style=solid --set colour=lime -o ball%%d.png",
             ball);
    for (int frame = 0; frame < world->frames; frame += 3) {
        g_auto(SsRgb) made = ss_rgb_load("ball%d.png", frame);
        g_autofree guint8 *where = ss_demo_pixels_of(world, frame, "ball", 0);
        for (ptrdiff_t i = 0; i < (ptrdiff_t)made.size.width * made.size.height; i++) {
            g_assert_true(!where[i] || (made.rgb[3 * i] < 3 && made.rgb[3 * i + 1] > 252));
        }
    }
}

static void test_names_lost_frames(void)
{
    g_autofree char *ball = ss_demo_rectangle_round(ss_test_demo(), "ball", 4);
    ss_shell("ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf \"drawbox=c=gray:t=fill:enable='between(n,14,15)'\" -c:v ffv1 gap.mkv");
    g_auto(SsRun) run = ss_run("scenespace render gap.mkv -q --effect obscure --subject %s -o gap.mp4", ball);
    g_assert_cmpint(run.status, ==, 0);
    ss_assert_contains(run.err, "lost or in doubt in frames 1");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/obscure/leaves-no-detail", test_leaves_no_detail);
    g_test_add_func("/obscure/covers-a-layer", test_covers_a_layer);
    g_test_add_func("/obscure/names-lost-frames", test_names_lost_frames);
    return ss_test_run();
}
