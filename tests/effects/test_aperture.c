#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

static void test_aperture(void)
{
    const float crate_distance = 3.3F;
    g_auto(SsRgb) wanted =
        ss_true_frame(world, FRAME, (SsDemoOptions){.lens_radius = 0.05F, .focus = crate_distance});
    g_autofree char *on_crate = ss_demo_point_on(world, "crate", 4);
    g_autofree char *on_globe = ss_demo_point_on(world, "globe", 28);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, FRAME, "crate", -3);
    g_autofree guint8 *globe = ss_demo_pixels_of(world, FRAME, "globe", -5);
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, FRAME, "aperture --set points=%s --set blur=2", on_crate), &wanted,
                FRAME, NULL),
        >, 6);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, globe), <, 30);
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, FRAME,
                                "aperture --set points=%s --set blur=2 --set method=paper --set window=4",
                                on_crate),
                &wanted, FRAME, NULL),
        >, 2);
    for (int curved = 0; curved < 2; curved++) {
        g_assert_cmpfloat(
            ss_likeness(ss_render_frame(CLEAN, FRAME,
                                        "aperture --set 'points=%s;%s' --set surface=%s --set blur=2",
                                        on_crate, on_globe, curved ? "curved" : "plane"),
                        CLEAN, FRAME, crate),
            >, 30);
        g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, globe), >, 30);
    }
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    ss_test_share_analysis();
    g_test_add_func("/aperture/against-the-truth", test_aperture);
    return ss_test_run();
}
