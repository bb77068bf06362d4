/* The effects, against the demo scene's truth. */
#include "engine/demo/projects.h"
#include "tests/support/support.h"

#define CLEAN "demo/truth/clean"
#define FRAME 16

static const SsDemoWorld *world;

G_GNUC_PRINTF(3, 4)
static SsRgb render(const char *source, int frame, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *effects = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    ss_shell("scenespace render %s --effect %s --frames %d -o result.png --overwrite", source, effects,
             frame);
    return ss_rgb_load("result.png", 0);
}

static SsRgb truth(const SsDemoWorld *scene, int frame, SsDemoOptions options)
{
    g_auto(SsDemoFrame) traced = ss_demo_trace(scene, frame, options);
    return ss_rgb_from_demo(&traced, scene->size);
}

/* How much nearer the truth a result is than the clean frame was, in dB. Frees the result. */
static double gain(SsRgb result, const SsRgb *wanted, int frame, const guint8 *where)
{
    g_auto(SsRgb) held = result;
    g_auto(SsRgb) before = ss_rgb_load(CLEAN, frame);
    return ss_rgb_psnr(&held, wanted, where) - ss_rgb_psnr(&before, wanted, where);
}

static double likeness(SsRgb result, const char *path, int frame, const guint8 *where)
{
    g_auto(SsRgb) held = result;
    g_auto(SsRgb) wanted = ss_rgb_load(path, frame);
    return ss_rgb_psnr(&held, &wanted, where);
}

static void test_deblur(void)
{
    ss_shell("mkdir shaken && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf 'avgblur=3:sizeY=1:enable=mod(n\\,3)' -start_number 0 shaken/%%d.png");
    const double before = ss_files_psnr("shaken", FRAME, CLEAN, FRAME);
    g_assert_cmpfloat(likeness(render("shaken", FRAME, "deblur"), CLEAN, FRAME, NULL), >, before + 4);
    g_assert_cmpfloat(likeness(render("shaken", 15, "deblur"), CLEAN, 15, NULL), ==, 99);
    g_assert_cmpfloat(likeness(render("shaken", FRAME, "deblur --set method=paper"), CLEAN, FRAME, NULL), >,
                      before - 3);
}

static void test_upscale(void)
{
    ss_shell("mkdir small && ffmpeg -v error -i " CLEAN
             "/%%05d.png -vf scale=160:90:flags=area -start_number 0 small/%%d.png && ffmpeg -v error -i "
             "small/16.png -vf scale=320:180:flags=lanczos lanczos.png");
    const double lanczos = ss_files_psnr("lanczos.png", 0, CLEAN, FRAME);
    g_assert_cmpfloat(likeness(render("small", FRAME, "upscale"), CLEAN, FRAME, NULL), >, lanczos + 1);
    g_assert_cmpfloat(likeness(render("small", FRAME, "upscale --set method=paper"), CLEAN, FRAME, NULL), >,
                      lanczos - 3);
}

static void test_remove_by_a_fitted_box(void)
{
    g_autofree char *rectangle = ss_demo_rectangle_round(world, "crate", FRAME);
    for (int frame = 0; frame < world->frames; frame += 15) {
        g_auto(SsRgb) without = truth(world, frame, (SsDemoOptions){.hidden = "crate"});
        g_autofree guint8 *crate = ss_demo_pixels_of(world, frame, "crate", 0);
        g_autofree guint8 *globe = ss_demo_pixels_of(world, frame, "globe", 20);
        g_assert_cmpfloat(gain(render(CLEAN, frame, "remove --rect %s", rectangle), &without, frame, crate),
                          >, 3);
        g_assert_cmpfloat(likeness(ss_rgb_load("result.png", 0), CLEAN, frame, globe), ==, 99);
    }
}

static void test_remove_and_see_through_by_masks(void)
{
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", 0);
    g_auto(SsRgb) without = truth(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    ss_test_write_masks("ball");
    g_assert_cmpfloat(gain(render(CLEAN, FRAME, "remove --mask ball"), &without, FRAME, ball), >, 14);
    g_assert_cmpfloat(
        gain(render(CLEAN, FRAME, "remove --mask ball --set method=paper"), &without, FRAME, ball), >, 6);
    /* Half the difference is 6 dB. */
    g_assert_cmpfloat_with_epsilon(
        gain(render(CLEAN, FRAME, "see-through --mask ball"), &without, FRAME, ball), 6.5, 3);
    g_assert_cmpfloat_with_epsilon(
        gain(render(CLEAN, FRAME, "see-through --mask ball --set method=paper"), &without, FRAME, ball), 9,
        6);
}

static void test_long_exposure(void)
{
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", -1);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, FRAME, "crate", -3);
    g_auto(SsRgb) without = truth(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    g_assert_cmpfloat(gain(render(CLEAN, FRAME, "long-exposure --set method=paper"), &without, FRAME, ball),
                      >, 6);
    g_assert_cmpfloat(gain(render(CLEAN, FRAME, "long-exposure --set length=11"), &without, FRAME, ball), >,
                      6);
    g_assert_cmpfloat(likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, crate), >, 28);
    ss_shell("cp result.png box.png");
    g_assert_cmpfloat(likeness(render(CLEAN, FRAME, "shutter --set curve=-5:1,5:1"), "box.png", 0, NULL), ==,
                      99);
    g_assert_cmpfloat(likeness(render(CLEAN, FRAME, "shutter --set curve=11:1,21:1 --set time=timeline"),
                               "box.png", 0, NULL),
                      ==, 99);
    g_assert_cmpfloat(likeness(render(CLEAN, FRAME, "shutter --set preset=long-exposure --set length=11"),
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
    g_auto(SsRgb) wanted = truth(&staged, 19, (SsDemoOptions){0});
    g_autofree guint8 *where = ss_demo_pixels_of(&staged, 19, "copy", -1);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, 19, "crate", -3);
    g_assert_cmpfloat(gain(render(CLEAN, 19, "action-shot --set interval=13"), &wanted, 19, where), >, 2);
    g_assert_cmpfloat(likeness(ss_rgb_load("result.png", 0), CLEAN, 19, crate), >, 40);
    g_assert_cmpfloat(gain(render(CLEAN, 19, "trails --set length=12 --set opacity=1"), &wanted, 19, where),
                      >, 1);
    g_assert_cmpfloat(
        likeness(render(CLEAN, 19, "trails --set length=12 --set method=paper"), CLEAN, 19, crate), >, 18);
}

static void test_aperture(void)
{
    const float crate_distance = 3.3F;
    g_auto(SsRgb) wanted =
        truth(world, FRAME, (SsDemoOptions){.lens_radius = 0.05F, .focus = crate_distance});
    g_autofree char *on_crate = ss_demo_point_on(world, "crate", 4);
    g_autofree char *on_globe = ss_demo_point_on(world, "globe", 28);
    g_autofree guint8 *crate = ss_demo_pixels_of(world, FRAME, "crate", -3);
    g_autofree guint8 *globe = ss_demo_pixels_of(world, FRAME, "globe", -5);
    g_assert_cmpfloat(
        gain(render(CLEAN, FRAME, "aperture --set points=%s --set blur=2", on_crate), &wanted, FRAME, NULL),
        >, 6);
    g_assert_cmpfloat(likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, globe), <, 30);
    g_assert_cmpfloat(
        gain(render(CLEAN, FRAME, "aperture --set points=%s --set blur=2 --set method=paper --set window=4",
                    on_crate),
             &wanted, FRAME, NULL),
        >, 2);
    for (int curved = 0; curved < 2; curved++) {
        g_assert_cmpfloat(
            likeness(render(CLEAN, FRAME, "aperture --set 'points=%s;%s' --set surface=%s --set blur=2",
                            on_crate, on_globe, curved ? "curved" : "plane"),
                     CLEAN, FRAME, crate),
            >, 30);
        g_assert_cmpfloat(likeness(ss_rgb_load("result.png", 0), CLEAN, FRAME, globe), >, 30);
    }
}

static void test_stacks(void)
{
    ss_test_write_masks("ball");
    ss_shell("scenespace render " CLEAN " --effect deblur --effect remove --mask ball --effect denoise --set "
             "window=1 --frames 31 -o stacked.png");
    g_autofree guint8 *ball = ss_demo_pixels_of(world, 31, "ball", 0);
    g_auto(SsRgb) without = truth(world, 31, (SsDemoOptions){.hidden = "ball"});
    g_assert_cmpfloat(gain(ss_rgb_load("stacked.png", 0), &without, 31, ball), >, 8);
    ss_shell("scenespace render " CLEAN " --effect upscale --set window=1 --effect aperture --shape "
             "rectangle:0:0,0,99,99 --set window=1 --frames 31 -o large.png");
    ss_assert_contains(ss_shell("scenespace info large.png"), "640×360");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/effects/deblur", test_deblur);
    g_test_add_func("/effects/upscale", test_upscale);
    g_test_add_func("/effects/remove-by-a-fitted-box", test_remove_by_a_fitted_box);
    g_test_add_func("/effects/remove-and-see-through-by-masks", test_remove_and_see_through_by_masks);
    g_test_add_func("/effects/long-exposure", test_long_exposure);
    g_test_add_func("/effects/action-shot-and-trails", test_action_shot_and_trails);
    g_test_add_func("/effects/aperture", test_aperture);
    g_test_add_func("/effects/stacks", test_stacks);
    return ss_test_run();
}
