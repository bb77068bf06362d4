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

/* With the focus behind it, a mover must hide what it hid, and not only blur. */
static void test_blurred_mover_stays_opaque(void)
{
    if (!ss_test_use_models()) {
        return;
    }
    g_autofree char *on_ball = ss_demo_point_on(world, "ball", 0);
    g_autofree char *on_door = ss_demo_point_on(world, "door", 8);
    g_auto(SsRgb) result = ss_render_frame(CLEAN, FRAME, "aperture --set 'points=%s;%s'", on_ball, on_door);
    g_auto(SsRgb) filmed = ss_rgb_load(CLEAN, FRAME);
    g_auto(SsRgb) behind = ss_true_frame(world, FRAME, (SsDemoOptions){.hidden = "ball"});
    g_autofree guint8 *ball = ss_demo_pixels_of(world, FRAME, "ball", -4);
    g_assert_cmpfloat(ss_rgb_psnr(&result, &filmed, ball), <, 30);
    double sums[3][3] = {0};
    for (int i = 0; i < 3 * world->size.width * world->size.height; i++) {
        sums[0][i % 3] += ball[i / 3] ? (double)filmed.rgb[i] : 0;
        sums[1][i % 3] += ball[i / 3] ? (double)result.rgb[i] : 0;
        sums[2][i % 3] += ball[i / 3] ? (double)behind.rgb[i] : 0;
    }
    double shown = 0;
    double hidden = 0;
    SS_EACH_CHANNEL (c) {
        shown += (sums[1][c] - sums[0][c]) * (sums[2][c] - sums[0][c]);
        hidden += (sums[2][c] - sums[0][c]) * (sums[2][c] - sums[0][c]);
    }
    g_assert_cmpfloat(shown / hidden, <, 0.1);
}

/* The cache is its own, as another test could add the model's outlines to a shared one meanwhile. */
static double likeness_of(int frame, const char *points, const char *settings, const char *other_settings)
{
    g_auto(SsRgb) one =
        ss_render_frame(CLEAN, frame, "aperture --cache own --set 'points=%s' %s", points, settings);
    g_auto(SsRgb) other =
        ss_render_frame(CLEAN, frame, "aperture --cache own --set 'points=%s' %s", points, other_settings);
    return ss_rgb_psnr(&one, &other, NULL);
}

static void test_stop_and_pull(void)
{
    g_autofree char *on_crate = ss_demo_point_on(world, "crate", 4);
    g_autofree char *on_globe = ss_demo_point_on(world, "globe", 28);
    g_autofree char *both = g_strconcat(on_crate, ";", on_globe, NULL);
    g_assert_cmpfloat(likeness_of(FRAME, on_crate, "--set f-stop=1.4", "--set blur=6"), >, 60);
    g_assert_cmpfloat(likeness_of(FRAME, on_crate, "--set f-stop=1.4", ""), <, 40);

    g_autofree char *crate_alone = g_strconcat("--set points=", on_crate, NULL);
    g_assert_cmpfloat(likeness_of(FRAME, both, "--set pull=6", crate_alone), >, 60);
    g_assert_cmpfloat(likeness_of(FRAME, both, "", crate_alone), <, 40);
    /* Halfway, the ease makes no difference. */
    g_assert_cmpfloat(likeness_of(FRAME, both, "--set ease=0", ""), >, 60);
    g_assert_cmpfloat(likeness_of(9, both, "--set ease=0", ""), <, 55);

    /* A point that is reached on another frame still lies on the globe. */
    g_autofree char *sooner = g_strconcat(both, "@16", NULL);
    g_autofree char *globe_alone = g_strconcat("--set points=", on_globe, NULL);
    g_assert_cmpfloat(likeness_of(FRAME, sooner, "", globe_alone), >, 60);
    ss_assert_refused(1, "outside the clip",
                      "scenespace render " CLEAN " --effect aperture --set points=4:9,9@99 -o late.mp4");
}

/* The height over the width of a far lamp's blur, and the light in it. */
static void measure_lamp(const char *settings, double *aspect, double *light)
{
    g_auto(SsRgb) result =
        ss_render_frame("lamp.mkv", 3, "aperture --set points=0:40,170 --set f-stop=1 %s", settings);
    double spread[2] = {0};
    *light = 0;
    for (int y = -24; y < 24; y++) {
        for (int x = -24; x < 24; x++) {
            const double value = (double)result.rgb[3 * ((ptrdiff_t)(y + 40) * result.size.width + x + 240)];
            spread[0] += value * (x + 0.5) * (x + 0.5);
            spread[1] += value * (y + 0.5) * (y + 0.5);
            *light += value;
        }
    }
    *aspect = sqrt(spread[1] / spread[0]);
}

static void test_highlights(void)
{
    ss_shell("ffmpeg -v error -loop 1 -i " CLEAN "/00016.png -frames:v 6 -vf "
             "drawbox=196:0:88:84:black:fill,drawbox=238:38:4:4:white:fill -c:v ffv1 lamp.mkv");
    double aspect;
    double light;
    double dull;
    measure_lamp("--set shape=oval", &aspect, &light);
    g_assert_cmpfloat_with_epsilon(aspect, 1.6, 0.2);
    measure_lamp("--set highlights=0", &aspect, &dull);
    measure_lamp("", &aspect, &light);
    g_assert_cmpfloat_with_epsilon(aspect, 1, 0.05);
    g_assert_cmpfloat(light, >, 1.3 * dull);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    world = ss_test_demo();
    g_test_add_func("/aperture/against-the-truth", test_aperture);
    g_test_add_func("/aperture/on-a-tripod", test_on_a_tripod);
    g_test_add_func("/models/focus-follows-a-mover", test_focus_follows_a_mover);
    g_test_add_func("/aperture/stop-and-pull", test_stop_and_pull);
    g_test_add_func("/aperture/highlights", test_highlights);
    g_test_add_func("/models/blurred-mover-stays-opaque", test_blurred_mover_stays_opaque);
    return ss_test_run();
}
