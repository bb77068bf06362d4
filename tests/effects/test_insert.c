/* What is pinned must stay on its surface, behind what passes, in its own colours. */
#include "tests/effects/scoring.h"

#define MAGENTA "ffmpeg -v error -y -f lavfi -i color=magenta:s=64x36,format=rgb24 -frames:v 1 magenta.png"

static bool is_magenta(const float *rgb)
{
    return fminf(rgb[0], rgb[2]) > rgb[1] + 110;
}

typedef struct {
    SsPoint centre;
    int pixels;
} Patch;

static Patch magenta_in(const char *path, int frame)
{
    g_auto(SsRgb) picture = ss_rgb_load(path, frame);
    Patch patch = {0};
    for (int i = 0; i < picture.size.width * picture.size.height; i++) {
        const div_t at = div(i, picture.size.width);
        if (is_magenta(picture.rgb + (ptrdiff_t)3 * i)) {
            patch.pixels++;
            patch.centre.x += ((float)at.rem + 0.5F - patch.centre.x) / (float)patch.pixels;
            patch.centre.y += ((float)at.quot + 0.5F - patch.centre.y) / (float)patch.pixels;
        }
    }
    return patch;
}

static void assert_near(SsPoint found, SsPoint wanted, float pixels)
{
    g_assert_cmpfloat(hypotf(found.x - wanted.x, found.y - wanted.y), <, pixels);
}

static char *corners_on_wall(int frame, float left)
{
    return ss_demo_corners(ss_test_demo(), frame, (float[]){left, -2, 9.3F}, (float[]){1.6F, 0, 0},
                           (float[]){0, 0.9F, 0});
}

static SsPoint middle_of(char *taken)
{
    g_autofree char *corners = taken;
    g_auto(GStrv) numbers = g_strsplit(strchr(corners, ':') + 1, ",", -1);
    SsPoint middle = {0};
    for (char **pair = numbers; *pair; pair += 2) {
        middle.x += (float)g_ascii_strtod(pair[0], NULL) / 4;
        middle.y += (float)g_ascii_strtod(pair[1], NULL) / 4;
    }
    return middle;
}

static void test_stays_on_a_wall(void)
{
    g_autofree char *corners = corners_on_wall(FRAME, -1.2F);
    const SsPoint dot = middle_of(corners_on_wall(FRAME, -1.2F));
    ss_shell(MAGENTA " && scenespace render " CLEAN
                     " --effect insert --set picture=magenta.png --set corners=%s -o wall%%d.png && "
                     "scenespace render " CLEAN
                     " --effect paint --set strokes=%d:magenta/6,%.2f,%.2f -o dot%%d.png",
             corners, FRAME, (double)dot.x, (double)dot.y);
    for (int frame = 0; frame < ss_test_demo()->frames; frame += 6) {
        assert_near(magenta_in("wall%d.png", frame).centre, middle_of(corners_on_wall(frame, -1.2F)), 0.7F);
        assert_near(magenta_in("dot%d.png", frame).centre, middle_of(corners_on_wall(frame, -1.2F)), 1);
    }
}

static void test_nearer_scenery_hides_it(void)
{
    g_autofree char *corners = corners_on_wall(FRAME, -3.6F);
    ss_shell(MAGENTA);
    g_auto(SsRgb) made =
        ss_render_frame(CLEAN, FRAME, "insert --set picture=magenta.png --set corners=%s", corners);
    g_auto(SsRgb) over = ss_render_frame(
        CLEAN, FRAME, "insert --set picture=magenta.png --set corners=%s --set hidden-by=nothing", corners);
    g_autofree guint8 *column = ss_demo_pixels_of(ss_test_demo(), FRAME, "column", -2);
    int covered[2] = {0};
    for (ptrdiff_t i = 0; i < (ptrdiff_t)made.size.width * made.size.height; i++) {
        covered[0] += column[i] && is_magenta(made.rgb + 3 * i);
        covered[1] += column[i] && is_magenta(over.rgb + 3 * i);
    }
    g_assert_cmpint(covered[1], >, 60);
    g_assert_cmpint(covered[0], <, covered[1] / 10);
}

/* A blank green card crosses a still view by 4 pixels a frame, and a dark post passes before it. */
static void test_moving_green_screen(void)
{
    ss_test_demo();
    ss_shell(
        MAGENTA
        " && ffmpeg -v error -loop 1 -i " CLEAN "/00000.png -f lavfi -i color=0x20b040:s=80x48 -f lavfi -i "
        "color=0x302018:s=10x180 -filter_complex "
        "'overlay=40+100*t:60:format=rgb[a];[a][2]overlay=300-250*t:0:format=rgb' -frames:v 24 "
        "card%%02d.png && scenespace render card%%02d.png --effect insert --set picture=magenta.png --set "
        "corners=0:40,60,120,60,120,108,40,108 -o screen%%d.png");
    assert_near(magenta_in("screen%d.png", 8).centre, (SsPoint){112, 84}, 1);
    assert_near(magenta_in("screen%d.png", 23).centre, (SsPoint){172, 84}, 1);
    g_auto(SsRgb) crossed = ss_rgb_load("screen%d.png", 15);
    for (ptrdiff_t y = 62; y < 106; y++) {
        g_assert_false(is_magenta(crossed.rgb + 3 * (320 * y + 155)));
        g_assert_true(is_magenta(crossed.rgb + 3 * (320 * y + 140)));
    }
}

/* The view swings away from the surface, and back. */
static void test_returns_and_is_corrected(void)
{
    ss_test_demo();
    ss_shell(
        MAGENTA
        " && ffmpeg -v error -loop 1 -i " CLEAN
        "/00000.png -vf scale=640:360,crop=240:160:'200-10*abs(n-16)':110 -frames:v 33 swing%%02d.png && "
        "scenespace render swing%%02d.png --effect insert --set picture=magenta.png --set "
        "corners=0:40,30,100,30,100,70,40,70 -o back%%d.png && "
        "scenespace render swing%%02d.png --effect insert --set picture=magenta.png --frames 32 --set "
        "corners='0:40,30,100,30,100,70,40,70;32:46,30,106,30,106,70,46,70' -o moved.png");
    g_assert_cmpint(magenta_in("back%d.png", 16).pixels, ==, 0);
    assert_near(magenta_in("back%d.png", 32).centre, (SsPoint){70, 50}, 0.7F);
    assert_near(magenta_in("moved.png", 0).centre, (SsPoint){76, 50}, 0.7F);
}

#define STILL "-f lavfi -i color=black:s=160x96:r=25:d=0.2"
#define PINNED " --effect insert --set corners=0:40,24,120,24,120,72,40,72"

static double middle_value(const char *path, int frame)
{
    g_auto(SsRgb) picture = ss_rgb_load(path, frame);
    return (double)picture.rgb[3 * (48 * 160 + 80) + 1];
}

static void test_its_own_colours(void)
{
    ss_shell(
        "ffmpeg -v error " STILL " -c:v ffv1 black.mkv "
        " && ffmpeg -v error " STILL
        " -pix_fmt yuv420p10 -vf setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc "
        "-c:v ffv1 pq.mkv && "
        "ffmpeg -v error -f lavfi -i color=white@0.5:s=32x32,format=rgba -frames:v 1 half.png && "
        "ffmpeg -v error -f lavfi -i color=white:s=32x32,format=rgb24 -frames:v 1 white.png && "
        "ffmpeg -v error -f lavfi -i color=s=32x32:r=25:d=0.2,format=gray,geq=50*N -c:v ffv1 ramp.mkv && "
        "scenespace render black.mkv" PINNED " --set picture=half.png -o half%%d.png && "
        "scenespace render black.mkv" PINNED " --set picture=ramp.mkv -o ramp%%d.png && "
        "scenespace render pq.mkv" PINNED " --set picture=white.png -o pq%%d.png");
    /* Half of white's light, and diffuse white at 203 nits. */
    g_assert_cmpfloat_with_epsilon(middle_value("half%d.png", 2), 187, 3);
    g_assert_cmpfloat_with_epsilon(middle_value("pq%d.png", 2), 0.58 * 255, 2);
    g_assert_cmpfloat_with_epsilon(middle_value("ramp%d.png", 3), 150, 3);

    ss_shell("scenespace render black.mkv" PINNED
             " --set 'text=<b>I</b>' --frames 0 -o tags.png && scenespace render black.mkv" PINNED
             " --set text=I --frames 0 -o plain.png && scenespace render black.mkv" PINNED
             " --set 'text=<a & שלום' --frames 0 -o open.png");
    g_assert_cmpfloat(ss_files_psnr("tags.png", 0, "plain.png", 0), <, 25);

    ss_shell("mkdir job && cp black.mkv white.png job && scenespace render job/black.mkv" PINNED
             " --set picture=job/white.png --save-project job/p.scenespace && mv job moved && scenespace "
             "render moved/p.scenespace --frames 1 -o found.png");
    g_assert_cmpfloat(middle_value("found.png", 0), >, 250);
    ss_assert_refused(1, "white.png",
                      "scenespace render moved/p.scenespace --frames 1 -o moved/white.png --overwrite");
    ss_assert_refused(1, "“no.png” does not exist",
                      "scenespace render black.mkv -o x.mp4" PINNED " --set picture=no.png");
    ss_assert_refused(1, "Nonesuch",
                      "scenespace render black.mkv -o x.mp4" PINNED " --set text=a --set font=Nonesuch");
    ss_assert_refused(
        2, "cross",
        "scenespace render black.mkv -o x.mp4 --effect insert --set corners=0:9,9,90,90,90,9,9,90");
}

static void test_clone(void)
{
    ss_test_demo();
    ss_shell(
        "ffmpeg -v error -loop 1 -i " CLEAN
        "/00000.png -vf drawbox=200:140:30:30:magenta:fill,crop=280:180:2*n:0 -frames:v 10 blot%%02d.png && "
        "scenespace render blot%%02d.png --effect paint --set strokes=0:-70,0/34,215,155 --frames 9 -o "
        "mended.png");
    g_assert_cmpint(magenta_in("blot%02d.png", 9).pixels, ==, 900);
    g_assert_cmpint(magenta_in("mended.png", 0).pixels, ==, 0);
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/insert/stays-on-a-wall", test_stays_on_a_wall);
    g_test_add_func("/insert/nearer-scenery-hides-it", test_nearer_scenery_hides_it);
    g_test_add_func("/insert/moving-green-screen", test_moving_green_screen);
    g_test_add_func("/insert/returns-and-is-corrected", test_returns_and_is_corrected);
    g_test_add_func("/insert/its-own-colours", test_its_own_colours);
    g_test_add_func("/paint/clone", test_clone);
    return ss_test_run();
}
