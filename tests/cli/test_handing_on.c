/* Passes, cameras for compositors, and files of a size or for a purpose. */
#include "tests/effects/scoring.h"

#define PROBE "ffprobe -v error -select_streams v -of csv=p=0 -show_entries stream="

static void test_passes_move_with_the_picture(void)
{
    g_autofree char *ball = ss_demo_rectangle_round(ss_test_demo(), "ball", FRAME);
    ss_shell(
        "scenespace render " CLEAN
        " --effect reframe --subject %s --name 'red ball' --effect stabilize --effect retime --set speed=0.5 "
        "--frames 21 --passes matte,depth,plate -o shot.%%04d.png",
        ball);
    g_auto(SsRgb) picture = ss_rgb_load("shot.0021.png", 0);
    g_auto(SsRgb) matte = ss_rgb_load("shot_matte_red_ball.0021.png", 0);
    g_auto(SsRgb) depth = ss_rgb_load("shot_depth.0021.png", 0);
    g_auto(SsRgb) plate = ss_rgb_load("shot_plate.0021.png", 0);
    g_assert_cmpint(matte.size.width, ==, 102);
    int red = 0;
    int held = 0;
    int left = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)3 * 102 * 180; i += 3) {
        const bool is_red =
            picture.rgb[i] > 3 * picture.rgb[i + 1] && picture.rgb[i + 2] > picture.rgb[i + 1];
        red += is_red;
        held +=
            is_red && matte.rgb[i] > 128 && depth.rgb[i] > 1.3F * depth.rgb[(ptrdiff_t)3 * (60 * 102 + 51)];
        left += is_red && plate.rgb[i] > 3 * plate.rgb[i + 1];
    }
    g_assert_cmpint(red, >, 50);
    g_assert_cmpint(held, >, red * 9 / 10);
    g_assert_cmpint(left, <, red / 20);
}

static void test_multi_channel_exr(void)
{
    g_autofree char *ball = ss_demo_rectangle_round(ss_test_demo(), "ball", FRAME);
    ss_shell("scenespace render " CLEAN
             " --effect grade --subject %s --name ball --frames %d --passes depth,matte,plate -o all.exr && "
             "ffmpeg -v error -layer plate -apply_trc iec61966_2_1 -i all.exr -pix_fmt rgb24 plate.png",
             ball, FRAME);
    g_assert_cmpstr(
        ss_shell("ls all*; head -c 900 all.exr | tr '\\0' '\\n' | grep -axE '[A-Z]|[a-z]+\\.[A-Z]' | xargs"),
        ==, "all.exr\nB G R Z ball.A plate.B plate.G plate.R");
    g_assert_cmpfloat(ss_files_psnr("all.exr", 0, CLEAN, FRAME), >, 50);
    g_autofree guint8 *door = ss_demo_pixels_of(ss_test_demo(), FRAME, "door", 0);
    g_assert_cmpfloat(ss_likeness(ss_rgb_load("plate.png", 0), CLEAN, FRAME, door), >, 40);
    ss_assert_refused(2, "--passes cannot be", "scenespace render " CLEAN " --passes normals -o x.mp4");
}

static SsMatrix turn_about(int axis, double degrees)
{
    const int next = (axis + 1) % 3;
    const int last = (axis + 2) % 3;
    SsMatrix turn = {0};
    turn.m[4 * (ptrdiff_t)axis] = 1;
    turn.m[4 * (ptrdiff_t)next] = turn.m[4 * (ptrdiff_t)last] = cos(degrees * G_PI / 180);
    turn.m[3 * last + next] = sin(degrees * G_PI / 180);
    turn.m[3 * next + last] = -turn.m[3 * last + next];
    return turn;
}

static void read_numbers(const char *text, double *numbers, int count)
{
    for (int i = 0; i < count; i++) {
        numbers[i] = g_ascii_strtod(text + strcspn(text, "-0123456789"), (char **)&text);
    }
}

/* From the picture's middle. `facing` is the sign of z ahead of the camera, and of y downwards. */
static void assert_projects(SsMatrix turn, const double *position, const double *point, double focal,
                            double facing, SsSighting wanted)
{
    double seen[3] = {0};
    for (int i = 0; i < 9; i++) {
        seen[i % 3] += turn.m[i] * (point[i / 3] - position[i / 3]);
    }
    g_assert_cmpfloat_with_epsilon(160 + facing * focal * seen[0] / seen[2], (double)wanted.x, 0.05);
    g_assert_cmpfloat_with_epsilon(90 + focal * seen[1] / seen[2], (double)wanted.y, 0.05);
}

/* The cameras are given, so that they turn far about all three axes. */
static void test_cameras_for_compositors(void)
{
    ss_test_demo();
    ss_shell("mkdir few && cp " CLEAN "/0000[0-3].png few && for i in 0 1 2 3; do echo $i 0.$i -0.$i 0.2 0.1 "
             "0.2 0.3 0.927362; done > given.tum && "
             "for type in chan jsx; do scenespace analyze few --cameras given.tum --focal 300 "
             "--export-cameras camera.$type; done");
    g_autoptr(SsScene) scene = ss_test_solve(
        "few", &(SsAnalysisSettings){SS_DEFAULT_RATE, 300, .cameras = g_intern_string("given.tum")});
    const SsCamera *camera = &ss_scene_cameras(scene)->frames[3].camera;
    const SsVector point = ss_camera_unproject(camera, 250, 40, 0.2F);
    const SsSighting wanted = {250, 40};
    double row[8];
    read_numbers(ss_shell("sed -n 4p camera.chan"), row, 8);
    g_assert_cmpfloat(fabs(row[4]) + fabs(row[5]) + fabs(row[6]), >, 30);
    assert_projects(
        ss_matrix_times(turn_about(1, row[5]), ss_matrix_times(turn_about(0, row[4]), turn_about(2, row[6]))),
        row + 1, (double[]){point.x, -point.y, -point.z}, 90 / tan(row[7] * G_PI / 360), -1, wanted);
    read_numbers(ss_shell("grep -A4 'var cameras' camera.jsx | tail -1"), row, 8);
    assert_projects(
        ss_matrix_times(turn_about(0, row[4]), ss_matrix_times(turn_about(1, row[5]), turn_about(2, row[6]))),
        row + 1, (double[]){100 * point.x, 100 * point.y, 100 * point.z}, row[7], 1, wanted);
}

static void test_pinned_corners(void)
{
    ss_test_demo();
    ss_shell("scenespace render " CLEAN
             " --effect insert --set text=a --set corners=0:110,30,170,32,171,60,112,62 --save-project "
             "pin.scenespace && "
             "for type in chan jsx; do scenespace analyze pin.scenespace --export-cameras pin.$type; done");
    double row[9];
    const double order[] = {0, 110, 30, 170, 32, 112, 62, 171, 60};
    read_numbers(ss_shell("grep -A2 'var surfaces' pin.jsx | tail -1"), row, 9);
    for (int i = 0; i < 9; i++) {
        g_assert_cmpfloat_with_epsilon(row[i], order[i], 0.1);
    }
    g_assert_cmpfloat_with_epsilon(ss_shell_number("sed -n 's/ to1 .*} {curve x0 //p' pin-pins.nk"), 180 - 62,
                                   0.1);
}

static void test_size_rate_and_purpose(void)
{
    ss_shell("ffmpeg -v error -f lavfi -i testsrc2=s=320x180:d=3,noise=alls=25:allf=t -f lavfi -i sine=d=3 "
             "-c:v ffv1 -pix_fmt yuv420p10 in.mkv && "
             "scenespace render in.mkv --purpose share --size x90 -o small.mp4 && scenespace render in.mkv "
             "--size 200x200 --frames 0 -o square.png && "
             "scenespace render in.mkv --purpose share --file-size 200k -o capped.mp4 && scenespace render "
             "in.mkv --codec h264 --bitrate 600k -o rated.mp4 && "
             "scenespace render in.mkv --purpose edit --frames 0-1 -o edit.mov && scenespace render in.mkv "
             "--purpose archive --frames 0-1 -o kept.mkv");
    g_assert_cmpstr(ss_shell(PROBE "codec_name,width,height,pix_fmt small.mp4"), ==, "h264,160,90,yuv420p");
    ss_shell("head -c 100 small.mp4 | grep -q moov");
    g_auto(SsRgb) square = ss_rgb_load("square.png", 0);
    g_assert_cmpfloat(square.rgb[3 * (200 * 40 + 100) + 1], ==, 0);
    g_assert_cmpfloat(square.rgb[3 * (200 * 50 + 80) + 1], >, 150);
    g_assert_cmpfloat_with_epsilon(ss_shell_number("stat -c %%s capped.mp4"), 175000, 25000);
    g_assert_cmpfloat_with_epsilon(ss_shell_number(PROBE "bit_rate rated.mp4"), 600000, 90000);
    ss_assert_contains(ss_shell(PROBE "codec_name edit.mov"), "prores");
    g_assert_cmpfloat(ss_files_psnr("kept.mkv", 1, "in.mkv", 1), ==, 99);
    ss_assert_contains(
        ss_shell("scenespace render in.mkv --hardware --codec vp9 --frames 0 -o soft.mp4 2>&1"),
        "No hardware encoder");
    ss_assert_refused(1, "needs at least", "scenespace render in.mkv --file-size 10k -o x.mp4");
    ss_assert_refused(2, "end its name in .mov", "scenespace render in.mkv --purpose edit -o x.mp4");
    ss_assert_refused(2, "cannot be held", "scenespace render in.mkv --bitrate 1M -o x%d.png");
    ss_assert_refused(2, "--size cannot be", "scenespace render in.mkv --size 0x9 -o x.mp4");
}

int main(int count, char **words)
{
    ss_test_init(&count, &words);
    g_test_add_func("/handing-on/passes-move-with-the-picture", test_passes_move_with_the_picture);
    g_test_add_func("/handing-on/multi-channel-exr", test_multi_channel_exr);
    g_test_add_func("/handing-on/cameras-for-compositors", test_cameras_for_compositors);
    g_test_add_func("/handing-on/pinned-corners", test_pinned_corners);
    g_test_add_func("/handing-on/size-rate-and-purpose", test_size_rate_and_purpose);
    return ss_test_run();
}
