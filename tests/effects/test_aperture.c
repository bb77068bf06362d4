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

static void test_focus_follows_a_mover(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    g_autofree char *on_ball = ss_demo_point_on(world, "ball", FRAME);
    for (int frame = 6; frame < world->frames; frame += 10) {
        g_autofree guint8 *ball = ss_demo_pixels_of(world, frame, "ball", -2);
        g_autofree guint8 *door = ss_demo_pixels_of(world, frame, "door", -2);
        const double sharp =
            ss_likeness(ss_render_frame(CLEAN, frame, "aperture --set points=%s --set blur=3", on_ball),
                        CLEAN, frame, ball);
        g_assert_cmpfloat(sharp, >, 32);
        g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, frame, door), <, sharp - 4);
    }
}

static void test_on_a_tripod(void)
{
    ss_shell("ffmpeg -v error -loop 1 -i " CLEAN "/00016.png -frames:v 6 -c:v ffv1 still.mkv");
    ss_assert_contains(ss_shell("scenespace render still.mkv --effect aperture --set points=0:40,170 "
                                "--frames 3 -o flat.png 2>&1"),
                       "too little to measure depth");
    g_autofree guint8 *door = ss_demo_pixels_of(world, FRAME, "door", 0);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("flat.png", 0), CLEAN, FRAME, door), <, 30);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/aperture/against-the-truth", test_aperture);
    g_test_add_func("/aperture/on-a-tripod", test_on_a_tripod);
    g_test_add_func("/models/focus-follows-a-mover", test_focus_follows_a_mover);
    return ss_test_run();
}
