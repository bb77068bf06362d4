/* The demo's ball crosses most of the picture, and a vertical frame has to go with it. */
#include "tests/effects/scoring.h"

/* Of the ball's red, in shares of the width; negative if there is next to none. */
static double ball_place(const char *path, int frame)
{
    g_auto(SsRgb) picture = ss_rgb_load(path, frame);
    double sum = 0;
    int count = 0;
    for (int i = 0; i < picture.size.width * picture.size.height; i++) {
        const float *rgb = picture.rgb + (ptrdiff_t)3 * i;
        if (rgb[0] > 3 * rgb[1] && rgb[2] > rgb[1]) {
            sum += i % picture.size.width;
            count++;
        }
    }
    return count > 20 ? sum / count / picture.size.width : -1;
}

static void test_follows_its_layer(void)
{
    const SsDemoWorld *world = ss_test_demo();
    ss_test_write_masks("ball");
    ss_shell("scenespace render " CLEAN " --effect reframe --mask ball -o tall%%d.png && "
             "scenespace render " CLEAN
             " --effect reframe --mask ball --effect stabilize --frames 28 -o calm.png && "
             "scenespace render " CLEAN " --effect reframe --set follow=nothing --frames 0 -o middle.png");
    g_assert_cmpstr(ss_shell("ffprobe -v error -show_entries stream=width,height -of csv=p=0 tall0.png"), ==,
                    "102,180");
    g_assert_cmpfloat(ball_place("middle.png", 0), <, 0);
    for (int frame = 0; frame < world->frames; frame += 5) {
        g_assert_cmpfloat_with_epsilon(ball_place("tall%d.png", frame), 0.5, 1.0 / 3);
    }
    g_assert_cmpfloat_with_epsilon(ball_place("calm.png", 0), 0.5, 1.0 / 3);
}

static void test_by_hand(void)
{
    ss_test_demo();
    ss_shell(
        "scenespace render " CLEAN
        " --effect reframe --set aspect=1:1 --set follow=nothing --set pan=10 --frames 3 -o square.png && "
        "ffmpeg -v error -i " CLEAN "/00003.png -vf crop=180:180:102:0 cut.png");
    g_assert_cmpfloat(ss_files_psnr("square.png", 0, "cut.png", 0), ==, 99);
    ss_assert_refused(2, "is no aspect",
                      "scenespace render " CLEAN " --effect reframe --set aspect=9:0 -o x.mp4");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/reframe/follows-its-layer", test_follows_its_layer);
    g_test_add_func("/reframe/by-hand", test_by_hand);
    return ss_test_run();
}
