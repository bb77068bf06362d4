/* The demo filmed with a shaking camera, against the same from a steady one. */
#include "tests/effects/scoring.h"

#define FRAMES 24

static SsDemoWorld steady_world(bool travels)
{
    SsDemoWorld world = ss_demo_world_resized(ss_demo_world(), (SsSize){320, 180}, FRAMES);
    world.shake = 0;
    SS_EACH_CHANNEL (axis) {
        world.to[axis] = ss_mix(world.from[axis], world.to[axis], travels ? 0.4F : 0);
    }
    return world;
}

static void film(bool travels)
{
    g_autoptr(GByteArray) pixels = g_byte_array_new();
    for (int frame = 0; frame < FRAMES; frame++) {
        SsDemoWorld world = steady_world(travels);
        world.looking_at[0] += 0.1F * sinf(2.2F * (float)frame);
        world.looking_at[1] += 0.08F * cosf(1.5F * (float)frame);
        g_auto(SsDemoFrame) traced = ss_demo_trace(&world, frame, (SsDemoOptions){0});
        g_byte_array_append(pixels, traced.rgb, (guint)(3 * world.size.width * world.size.height));
    }
    g_assert_true(g_file_set_contents("film.rgb", (char *)pixels->data, pixels->len, NULL));
    ss_shell(
        "ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s 320x180 -r 24 -i film.rgb -c:v ffv1 shaky.mkv");
}

static guint8 *border_of(SsSize size)
{
    guint8 *border = g_new(guint8, (gsize)(size.width * size.height));
    for (int i = 0; i < size.width * size.height; i++) {
        const div_t place = div(i, size.width);
        border[i] = MIN(place.rem, size.width - 1 - place.rem) < 4 ||
                    MIN(place.quot, size.height - 1 - place.quot) < 4;
    }
    return border;
}

/* The mean, over the middle frames, of the PSNR against the steady camera's. */
static double likeness(const char *path, bool travels, const guint8 *where)
{
    const SsDemoWorld world = steady_world(travels);
    double sum = 0;
    for (int frame = 10; frame < 14; frame++) {
        g_auto(SsRgb) truth = ss_true_frame(&world, frame, (SsDemoOptions){0});
        g_auto(SsRgb) made = ss_rgb_load(path, frame);
        sum += ss_rgb_psnr(&made, &truth, where) / 4;
    }
    g_test_message("%s: %.1f dB", path, sum);
    return sum;
}

static void test_keeps_the_view(void)
{
    film(true);
    g_autofree guint8 *border = border_of(steady_world(true).size);
    ss_shell("scenespace render shaky.mkv --effect stabilize -o steady%%d.png");
    g_assert_cmpfloat(likeness("steady%d.png", true, NULL), >, likeness("shaky.mkv", true, NULL) + 7);
    g_assert_cmpfloat(likeness("steady%d.png", true, border), >, likeness("shaky.mkv", true, border) + 5);
    ss_shell("scenespace render shaky.mkv --effect stabilize --frames 11 --threads 1 -o alone.png && cmp "
             "alone.png steady11.png");

    /* Regions stay on the footage, wherever the stabiliser is in the stack. */
    ss_shell("scenespace render shaky.mkv --effect stabilize --effect matte --shape ellipse:0:99,50,60,60 "
             "--frames 11 -o a.png && "
             "scenespace render shaky.mkv --effect matte --shape ellipse:0:99,50,60,60 --effect stabilize "
             "--frames 11 -o b.png && "
             "cmp a.png b.png");
    ss_shell("scenespace render shaky.mkv --effect stabilize --set crop=20 --frames 11 -o cropped.png && "
             "ffmpeg -v error -i steady11.png -vf crop=256:144,scale=320:180 zoomed.png");
    g_assert_cmpfloat(ss_files_psnr("cropped.png", 0, "zoomed.png", 0), >, 27);
    ss_shell("scenespace render shaky.mkv --effect stabilize --set roll=3 --frames 11 -o rolled.png && "
             "ffmpeg -v error -i steady11.png -vf rotate=3*PI/180 turned.png");
    g_assert_cmpfloat(ss_files_psnr("rolled.png", 0, "turned.png", 0), >,
                      ss_files_psnr("steady11.png", 0, "turned.png", 0) + 2);
}

static void test_locks_without_depth(void)
{
    film(false);
    ss_shell("scenespace render shaky.mkv --effect stabilize --set mode=locked --set horizon=level -o "
             "locked%%d.png");
    g_assert_cmpfloat(ss_files_psnr("locked3.png", 0, "locked20.png", 0), >,
                      ss_files_psnr("shaky.mkv", 3, "shaky.mkv", 20) + 6);
}

static void test_invents_what_no_frame_saw(void)
{
    film(false);
    const char *summary = ss_shell("scenespace render shaky.mkv --effect stabilize --set mode=locked --set "
                                   "roll=10 --frames 4-5 -o leaning%%d.png 2>&1");
    ss_assert_contains(summary, "invented");
    /* A mirror image would jump with the shake. */
    g_autofree guint8 *border = border_of(steady_world(false).size);
    g_auto(SsRgb) first = ss_rgb_load("leaning4.png", 0);
    g_auto(SsRgb) second = ss_rgb_load("leaning5.png", 0);
    g_assert_cmpfloat(ss_rgb_psnr(&first, &second, border), >, 30);
}

/* One still, swayed from side to side with each row a little later than the one above. */
static void test_rolling_shutter(void)
{
    film(false);
    ss_shell(
        "ffmpeg -v error -i shaky.mkv -frames:v 1 -vf scale=400:220 still.png && ffmpeg -v error -loop 1 -i "
        "still.png -frames:v 24 "
        "-vf \"format=gray,geq='p(X+9*sin(0.7*(N+0.8*(Y-110)/180)),Y)',crop=320:180\" -c:v ffv1 rolled.mkv");
    /* Without the readout, the wobble would pass for parallax. */
    const char *summary = ss_shell("scenespace analyze rolled.mkv 2>&1");
    ss_assert_contains(summary, "only turns");
    ss_shell(
        "scenespace render rolled.mkv --effect stabilize --set mode=locked --frames 9-13 -o even%%d.png");
    /* These two frames lean opposite ways. */
    g_assert_cmpfloat(ss_files_psnr("even9.png", 0, "even13.png", 0), >, 32);
}

static double column_of(const char *path)
{
    g_auto(SsRgb) matte = ss_rgb_load(path, 0);
    double sums[2] = {0};
    for (ptrdiff_t i = 0; i < (ptrdiff_t)matte.size.width * matte.size.height; i++) {
        sums[0] += (double)matte.rgb[3 * i] * (double)(i % matte.size.width);
        sums[1] += (double)matte.rgb[3 * i];
    }
    return sums[0] / sums[1];
}

static void test_holds_a_subject(void)
{
    film(false);
    ss_shell("shape='ellipse:0:140,70,30,30;23:160,70,30,30'; scenespace render shaky.mkv --effect matte "
             "--shape $shape "
             "--effect stabilize --set mode=subject --shape $shape -o held%%d.png");
    double shift = 0;
    for (int frame = 2; frame < 8; frame++) {
        g_autofree char *early = g_strdup_printf("held%d.png", frame);
        g_autofree char *late = g_strdup_printf("held%d.png", frame + 14);
        shift += (column_of(late) - column_of(early)) / 6;
    }
    /* In the footage it moves by 12 pixels. */
    g_assert_cmpfloat(fabs(shift), <, 4);
    ss_assert_refused(2, "--subject",
                      "scenespace render shaky.mkv --effect stabilize --set mode=subject -o no.mp4");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/stabilize/keeps-the-view", test_keeps_the_view);
    g_test_add_func("/stabilize/locks-without-depth", test_locks_without_depth);
    g_test_add_func("/stabilize/holds-a-subject", test_holds_a_subject);
    g_test_add_func("/stabilize/invents-what-no-frame-saw", test_invents_what_no_frame_saw);
    g_test_add_func("/stabilize/rolling-shutter", test_rolling_shutter);
    return ss_test_run();
}
