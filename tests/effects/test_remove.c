#include "tests/effects/scoring.h"

static const SsDemoWorld *world;

/* The crate's pixels whose background shows in some frame, by the scene's own geometry. No frame sees the
 * floor under it, so only these have a truth to be held to. */
static guint8 *ever_seen_behind_crate(int frame)
{
    const SsSize size = world->size;
    g_auto(SsDemoFrame) behind = ss_demo_trace(world, frame, (SsDemoOptions){.hidden = "crate"});
    g_autofree guint8 *crate = ss_demo_pixels_of(world, frame, "crate", 0);
    guint8 *seen = g_new0(guint8, (gsize)(size.width * size.height));
    const int others[] = {0, world->frames / 2, world->frames - 1};
    for (size_t k = 0; k < G_N_ELEMENTS(others); k++) {
        const SsCamera cameras[2] = {ss_demo_camera(world, frame), ss_demo_camera(world, others[k])};
        const SsViewPair views = ss_view_pair_between(&cameras[0], &cameras[1]);
        g_autofree guint8 *hidden = ss_demo_pixels_of(world, others[k], "crate", 6);
        for (int i = 0; i < size.width * size.height; i++) {
            const div_t pixel = div(i, size.width);
            const SsSighting there = ss_view_pair_carry(&views, (float)pixel.rem + 0.5F,
                                                        (float)pixel.quot + 0.5F, 1 / behind.depth[i]);
            seen[i] |= crate[i] && ss_is_inside(there.x, there.y, size.width, size.height) &&
                       !hidden[(int)there.y * size.width + (int)there.x];
        }
    }
    return seen;
}

static void test_remove_by_a_fitted_box(void)
{
    const double least_gain = 10;
    g_autofree char *rectangle = ss_demo_rectangle_round(world, "crate", FRAME);
    for (int frame = 0; frame < world->frames; frame += 15) {
        g_auto(SsRgb) without = ss_true_frame(world, frame, (SsDemoOptions){.hidden = "crate"});
        g_autofree guint8 *crate = ss_demo_pixels_of(world, frame, "crate", 0);
        g_autofree guint8 *globe = ss_demo_pixels_of(world, frame, "globe", 20);
        g_autofree guint8 *seen = ever_seen_behind_crate(frame);
        /* The control has this frame alone, and so invents all of it. */
        g_autofree char *here = ss_demo_rectangle_round(world, "crate", frame);
        ss_shell("scenespace render " CLEAN
                 "/%05d.png --effect remove --shape rectangle:0%s -o invented.png --overwrite",
                 frame, strchr(here, ':'));
        g_assert_cmpfloat(ss_gain(ss_rgb_load("invented.png", 0), &without, frame, seen), <, least_gain);
        g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, frame, "remove --rect %s --set shadow=0", rectangle),
                                  &without, frame, seen),
                          >, least_gain);
        g_assert_cmpfloat(ss_likeness(ss_rgb_load("result.png", 0), CLEAN, frame, crate), <, 18);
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

static void test_shadow_goes_too(void)
{
    g_autofree guint8 *around = ss_demo_pixels_of(world, FRAME, "ball", 35);
    /* A hidden object still casts its shadow, and a buried one does not. */
    SsDemoWorld buried = *world;
    buried.objects[ss_demo_find(world, "ball")].centre[1] = 50;
    g_auto(SsRgb) without = ss_true_frame(&buried, FRAME, (SsDemoOptions){0});
    ss_test_write_masks("ball");
    const double kept =
        ss_gain(ss_render_frame(CLEAN, FRAME, "remove --mask ball --set shadow=0"), &without, FRAME, around);
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, FRAME, "remove --mask ball"), &without, FRAME, around),
                      >, kept + 2);

    /* At the top of its bounce, the shadow lies far from it. */
    const int top = 19;
    g_auto(SsRgb) shaded = ss_true_frame(world, top, (SsDemoOptions){.hidden = "ball"});
    g_auto(SsRgb) lit = ss_true_frame(&buried, top, (SsDemoOptions){0});
    for (ptrdiff_t i = 0; i < (ptrdiff_t)lit.size.width * lit.size.height; i++) {
        around[i] = lit.rgb[3 * i] - shaded.rgb[3 * i] > 20;
    }
    g_assert_cmpfloat(ss_gain(ss_render_frame(CLEAN, top, "remove --mask ball"), &lit, top, around), >, 8);
}

/* The mean step between neighbouring pixels, within the patch of wall that is taken out. */
static double texture_of(SsRgb image)
{
    g_auto(SsRgb) held = image;
    double sum = 0;
    for (ptrdiff_t y = 44; y < 66; y++) {
        for (ptrdiff_t x = 124; x < 156; x++) {
            sum += (double)fabsf(held.rgb[3 * (y * held.size.width + x) + 1] -
                                 held.rgb[3 * ((y + 1) * held.size.width + x) + 1]);
        }
    }
    return sum / (22 * 32);
}

/* On a tripod no frame sees behind the patch. */
static void test_invents_once(void)
{
    ss_shell("ffmpeg -v error -loop 1 -i " CLEAN
             "/00016.png -frames:v 12 -c:v ffv1 still.mkv && ffmpeg -v error -i still.mkv "
             "-vf drawbox=120:40:40:30:blue:fill -c:v ffv1 -pix_fmt bgr0 patched.mkv");
    const char *remove =
        "scenespace render patched.mkv --effect remove --shape rectangle:0:120,40,40,30 --overwrite";
    ss_assert_contains(ss_shell("%s -o filled%%d.png 2>&1", remove), "100 % was invented");
    g_assert_cmpfloat(texture_of(ss_rgb_load("filled5.png", 0)), >,
                      0.6 * texture_of(ss_rgb_load("still.mkv", 5)));
    g_assert_cmpfloat(ss_files_psnr("filled2.png", 0, "filled9.png", 0), >, 45);
    ss_shell("%s --frames 9 -o alone.png && cmp alone.png filled9.png", remove);
    ss_shell("%s --frames 9 --set fill=2 -o other.png", remove);
    g_assert_cmpfloat(ss_files_psnr("other.png", 0, "filled9.png", 0), <, 42);

    ss_shell("%s --frames 9 --set show=invented -o invented.png", remove);
    g_auto(SsRgb) invented = ss_rgb_load("invented.png", 0);
    g_assert_cmpfloat(invented.rgb[(ptrdiff_t)3 * (55 * 320 + 140)], >, 250);
    g_assert_cmpfloat(invented.rgb[(ptrdiff_t)3 * (120 * 320 + 140)], <, 5);

    ss_shell("%s --frames 9 --set plate=" CLEAN "/00016.png --set plate-frame=3 -o painted.png", remove);
    g_assert_cmpfloat(ss_files_psnr("painted.png", 0, "still.mkv", 9), >,
                      ss_files_psnr("filled9.png", 0, "still.mkv", 9) + 6);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/remove/remove-by-a-fitted-box", test_remove_by_a_fitted_box);
    g_test_add_func("/remove/remove-and-see-through-by-masks", test_remove_and_see_through_by_masks);
    g_test_add_func("/remove/shadow-goes-too", test_shadow_goes_too);
    g_test_add_func("/remove/invents-once", test_invents_once);
    return ss_test_run();
}
