/* Grades and fog, against values that are worked out by hand. */
#include "tests/effects/scoring.h"

static void assert_graded(const char *settings, double red, double green, double blue)
{
    g_auto(SsRgb) made = ss_render_frame("flat.png", 0, "grade %s", settings);
    const double wanted[] = {red, green, blue};
    SS_EACH_CHANNEL (c) {
        g_assert_cmpfloat_with_epsilon((double)made.rgb[c], wanted[c], 1.5);
    }
}

static void test_in_linear_light(void)
{
    ss_shell("ffmpeg -v error -y -f lavfi -i color=0x806040:s=64x48,format=rgb24 -frames:v 1 flat.png");
    assert_graded("", 128, 96, 64);
    assert_graded("--set exposure=1", 176, 133, 90);
    assert_graded("--set saturation=0", 102, 102, 102);
}

static void test_lut(void)
{
    ss_shell("ffmpeg -v error -y -f lavfi -i color=0x806040:s=64x48,format=rgb24 -frames:v 1 flat.png && "
             "{ echo 'TITLE \"Swap\"'; echo LUT_3D_SIZE 2; for b in 0 1; do for g in 0 1; do for r in 0 1; "
             "do echo $b $g $r; done; done; done; } > swap.cube && "
             "{ printf '\\357\\273\\277'; sed 's/$/\\r/' swap.cube; } > \"it's, [odd]: a.cube\" && head -6 "
             "swap.cube > short.cube && "
             "printf 'LUT_1D_SIZE 2\\n1 1 1\\n0 0 0\\n' > negative.cube");
    assert_graded("--set lut=swap.cube", 64, 96, 128);
    assert_graded("--set \"lut=it's, [odd]: a.cube\"", 64, 96, 128);
    assert_graded("--set lut=negative.cube", 127, 159, 191);
    ss_assert_refused(1, "short.cube",
                      "scenespace render flat.png --effect grade --set lut=short.cube -o x.png");
    ss_assert_refused(1, "none.cube",
                      "scenespace render flat.png --effect grade --set lut=none.cube -o x.png");
}

static double kept_of(const char *object, const char *effect)
{
    g_autofree guint8 *where = ss_demo_pixels_of(ss_test_demo(), FRAME, object, -3);
    return ss_likeness(ss_render_frame(CLEAN, FRAME, "%s", effect), CLEAN, FRAME, where);
}

static void test_by_distance(void)
{
    g_assert_cmpfloat(kept_of("crate", "grade --set exposure=-2 --depth-range 7,1000"), >, 45);
    g_assert_cmpfloat(kept_of("door", "grade --set exposure=-2 --depth-range 7,1000"), <, 20);
    g_assert_cmpfloat(kept_of("crate", "fog"), >, kept_of("door", "fog") + 5);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/grade/in-linear-light", test_in_linear_light);
    g_test_add_func("/grade/lut", test_lut);
    g_test_add_func("/grade/by-distance", test_by_distance);
    return ss_test_run();
}
