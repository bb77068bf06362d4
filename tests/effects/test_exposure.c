#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

static void test_long_exposure(void)
{
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", -1);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, FRAME, "crate", -3);
    g_auto(SsRgb) without = ss_true_frame(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, FRAME, "long-exposure --set method=paper"), &without, FRAME, ball), >,
        6);
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, FRAME, "long-exposure --set length=11"), &without, FRAME, ball), >, 6);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, crate), >, 28);
    ss_shell("cp result.png box.png");
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame(CLEAN, FRAME, "shutter --set curve=-5:1,5:1"), "box.png", 0, NULL), ==,
        99);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame(CLEAN, FRAME, "shutter --set curve=11:1,21:1 --set time=timeline"),
                    "box.png", 0, NULL),
        ==, 99);
    g_assert_cmpfloat(
        ss_likeness(ss_render_frame(CLEAN, FRAME, "shutter --set preset=long-exposure --set length=11"),
                    "box.png", 0, NULL),
        ==, 99);
}

/* The ball touches the floor on frames 0 and 13, and stands there as a copy. */
static void test_action_shot_and_trails(void)
{
    SsDemoWorld staged = *world;
    SsDemoObject *copy = &staged.objects[staged.object_count++];
    *copy = ss_demo_object_at(world->objects[ss_demo_find(world, "ball")], 13);
    copy->bounce = copy->travel[0] = 0;
    g_strlcpy(copy->name, "copy", sizeof copy->name);
    g_auto(SsRgb) wanted = ss_true_frame(&staged, 19, (SsDemoOptions){0});
    g_autofree guint8 *where = ss_demo_pixels_of(&staged, 19, "copy", -1);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, 19, "crate", -3);
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, 19, "action-shot --set interval=13"), &wanted, 19, where), >, 2);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, 19, crate), >, 40);
    g_assert_cmpfloat(
        ss_gain(ss_render_frame(CLEAN, 19, "trails --set length=12 --set opacity=1"), &wanted, 19, where), >,
        1);
    g_assert_cmpfloat(ss_likeness(ss_render_frame(CLEAN, 19, "trails --set length=12 --set method=paper"),
                                  CLEAN, 19, crate),
                      >, 18);
    /* A gain is over the untouched frame, which therefore fails. */
    g_assert_cmpfloat(ss_gain(ss_rgb_load("result.png", 0), &wanted, 19, where), >, 0.3);
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, 19, "action-shot --set interval=13 --set method=paper"),
                              &wanted, 19, where),
                      >, 1);
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, 19, "trails --set opacity=0"), &wanted, 19, where), <,
                      0.3);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/exposure/long-exposure", test_long_exposure);
    g_test_add_func("/exposure/action-shot-and-trails", test_action_shot_and_trails);
    return ss_test_run();
}
