#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

static void test_remove_by_a_fitted_box(void)
{
    g_autofree char *rectangle = ss_demo_rectangle_round(world, "crate", FRAME);
    for (int frame = 0; frame < world->frames; frame += 15) {
        g_auto(SsRgb) without = ss_true_frame(world, frame, (SsDemoOptions){.hidden = "crate"});
        g_autofree guint8 *crate = ss_demo_pixels_of(world, frame, "crate", 0);
        g_autofree guint8 *globe = ss_demo_pixels_of(world, frame, "globe", 20);
        g_assert_cmpfloat(
            ss_gain(ss_render_frame(CLEAN, frame, "remove --rect %s", rectangle), &without, frame, crate), >,
            3);
        g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, frame, globe), ==, 99);
    }
}

static void test_remove_and_see_through_by_masks(void)
{
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", 0);
    g_auto(SsRgb) without = ss_true_frame(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    ss_test_write_masks("ball");
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, FRAME, "remove --mask ball"), &without, FRAME, ball), >,
                      14);
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, FRAME, "remove --mask ball --set method=paper"),
                              &without, FRAME, ball),
                      >, 6);
    /* Half the difference is 6 dB. */
    g_assert_cmpfloat_with_epsilon(
        ss_gain(ss_render_frame(CLEAN, FRAME, "see-through --mask ball"), &without, FRAME, ball), 6.5, 3);
    g_assert_cmpfloat_with_epsilon(
        ss_gain(ss_render_frame(CLEAN, FRAME, "see-through --mask ball --set method=paper"), &without, FRAME,
                ball),
        9, 6);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    ss_test_share_analysis();
    g_test_add_func("/remove/remove-by-a-fitted-box", test_remove_by_a_fitted_box);
    g_test_add_func("/remove/remove-and-see-through-by-masks", test_remove_and_see_through_by_masks);
    return ss_test_run();
}
